#include "methods/reconstruction.hpp"

#include <slipline/detail/positivity.hpp>

namespace slipline {

Reconstruction::Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options)
    : Reconstruction(grid, system, options.variables, GridLimiter(grid, options.limiter)) {}

Reconstruction::Reconstruction(const Grid& grid, const System& system, Variables variables,
                               GridLimiter limiter, std::optional<GridLimiter> lower)
    : system_(system),
      variables_(variables),
      roles_(system.roles()),
      limiter_(std::move(limiter)),
      lower_limiter_(std::move(lower)),
      reach_(grid.ghosts(Axis::x)),
      is_2d_(grid.is_2d()),
      rows_(system.size(), widest_strip(grid), 3),
      scratch_(system.size(), widest_strip(grid), 3) {
  if (variables == Variables::conserved) roles_.assign(roles_.size(), Role::scalar);
}

void Reconstruction::start(const Strip& strip, Source source) {
  strip_ = strip;
  source_ = std::move(source);
  rows_.clear();
}

ConstRow Reconstruction::row(int j) {
  return rows_.get(j, [&](Row w) {
    const int before = round_up(reach_, lanes);  // keeps the batches aligned
    const int n = before + strip_.width() + reach_;
    const ConstRow q = source_ ? source_(j) : strip_.row(j);
    if (variables_ == Variables::conserved) {
      copy(q - before, w - before, system_.size(), n);
    } else {
      system_.to_primitive(q - before, w - before, n);
    }
  });
}

void Reconstruction::faces(Axis axis, Range columns, int j, Faces faces) {
  const int first = columns.begin;
  const Span cells{strip_.columns.begin + first, j, columns.size()};
  const Stencil w = axis == Axis::x
                        ? Stencil::in_row(row(j) + first)
                        : Stencil{row(j - 1) + first, row(j) + first, row(j + 1) + first};
  if (variables_ == Variables::characteristic || lower_limiter_) {
    faces_by_slopes(axis, cells, w, faces);
  } else {
    limiter_.faces(axis, cells, w, faces, roles_);
  }
  if (variables_ == Variables::conserved) convert_conserved(w.at, faces, cells.n);
}

PerAxis<Faces> Reconstruction::all_faces(Range columns, int j, Row storage) {
  const PerAxis<Faces> result = faces_in(storage, system_.size(), is_2d_);
  if (is_2d_) faces(Axis::y, columns, j, result.y);
  faces(Axis::x, columns, j, result.x);
  return result;
}

/// Characteristic variables are the waves of the cell's own eigensystem.
void Reconstruction::faces_by_slopes(Axis axis, Span cells, Stencil w, Faces faces) {
  const bool waves = variables_ == Variables::characteristic;
  const Row backward = scratch_[0];
  const Row forward = scratch_[1];
  if (waves) {
    system_.waves().to_waves(axis, w, backward, forward, cells.n);
  } else {
    subtract(w.at, w.before, backward, system_.size(), cells.n);
    subtract(w.after, w.at, forward, system_.size(), cells.n);
  }
  const auto limit = [&](const GridLimiter& limiter, Row slopes) {
    limiter.slopes(axis, cells, backward, forward, slopes, system_.size());
    if (waves) system_.waves().from_waves(axis, w.at, slopes, slopes, cells.n);
    return slopes;
  };
  const Row lower_slopes = lower_limiter_ ? limit(*lower_limiter_, scratch_[2]) : backward;
  const Row upper_slopes = limit(limiter_, backward);
  int v = 0;
  for (const Role role : roles_) {
    const auto place = [&](Faces where, const double* slope) {
      store_faces(w, where, v, role, cells.n,
                  [=](int i, const Batch& /*backward*/, const Batch& /*forward*/) {
                    return load(slope + i);
                  });
    };
    place(faces, upper_slopes[v]);
    if (lower_limiter_) place({faces.lower, forward}, lower_slopes[v]);  // forward is spent
    ++v;
  }
}

/// Pressure is not linear in the conserved variables, so its face values are only known
/// afterwards. A cell that would all but lose a positive variable at a face gets no slope.
void Reconstruction::convert_conserved(ConstRow q, Faces faces, int n) {
  const Row center = scratch_[0];
  system_.to_primitive(q, center, n);
  system_.to_primitive(faces.lower, faces.lower, n);
  system_.to_primitive(faces.upper, faces.upper, n);
  for (int i = 0; i < n; i += lanes) {
    const Mask sound = keeps_share(system_, faces.lower, center, least_share, i) &&
                       keeps_share(system_, faces.upper, center, least_share, i);
    if (all(sound)) continue;
    for (const Row face : {faces.lower, faces.upper})
      fall_back(sound, face, center, system_.size(), i);
  }
}

}  // namespace slipline
