#include "numerics/methods/reconstruction.hpp"

#include <slipline/detail/positivity.hpp>
#include <slipline/detail/weno.hpp>
#include "physics/typed/typed_rows.hpp"

namespace slipline {

Reconstruction::Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options)
    : Reconstruction(grid, system, options, GridLimiter(grid, options.limiter)) {}

Reconstruction::Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options,
                               GridLimiter limiter, std::optional<GridLimiter> lower)
    : grid_(grid),
      system_(system),
      variables_(options.variables),
      roles_(system.roles()),
      limiter_(std::move(limiter)),
      lower_limiter_(std::move(lower)),
      is_weno_(options.profile() == ProfileShape::weno),
      reach_(grid.ghosts(Axis::x)),
      is_2d_(grid.is_2d()),
      rows_(system.size(), widest_strip(grid),
            system.materials() == 0 ? 3
            : is_weno_              ? 5
                                    : 4),
      scratch_(system.size(), widest_strip(grid), is_weno_ ? 4 : 3) {
  for (const Axis axis : both_axes) {
    if (!lower_limiter_) fused_[axis] = make_fused_profiles(limiter_.along(axis), system, options);
  }
  if (system.materials() > 0) {
    interfaces_ = std::make_unique<Interfaces>(grid, system, options);
    roles_.resize(GasRows::fraction(0));
  }
  if (options.body.has_balance())
    well_balancing_ = std::make_unique<WellBalancing>(grid, system, options.body);
  std::ranges::replace(roles_, Role::depth, Role::positive);
  if (variables_ == Variables::conserved) roles_.assign(roles_.size(), Role::scalar);
}

void Reconstruction::start(const Strip& strip, Source source) {
  strip_ = strip;
  source_ = std::move(source);
  rows_.clear();
  if (well_balancing_) well_balancing_->start(strip);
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
  const auto along = [&](Axis way) {
    if (way == Axis::x) return Stencil::in_row(row(j) + first);
    return is_2d_ ? rows_around(j, first) : Stencil{row(j) + first, row(j) + first, row(j) + first};
  };
  Stencil w = along(axis);
  const bool balanced = well_balancing_ && well_balancing_->acts_along(axis);
  if (balanced)
    w = well_balancing_->departures(axis, columns, j, w, variables_ == Variables::conserved);
  if (is_weno_) {
    interpolate(axis, j, columns, w, faces);
  } else {
    limit(axis, cells, w, faces);
  }
  if (variables_ == Variables::conserved) convert_conserved(w.at, faces, cells.n);
  if (typed_ != nullptr) typed_->keep_faces_positive(w.at, faces, cells.n);
  if (balanced) well_balancing_->restore(axis, columns, j, faces);
  if (interfaces_) interfaces_->complete(axis, cells, along(axis), along(other(axis)), faces);
}

/// WENO's values of each wave of the cell's own eigensystem (Johnsen and Colonius 2006).
[[gnu::flatten]] void Reconstruction::interpolate(Axis axis, int j, Range columns, Stencil w,
                                                  Faces faces) {
  const int n = columns.size();
  const auto far = [&](int by) {
    return axis == Axis::x ? w.at + by : row(j + by) + columns.begin;
  };
  const WaveRows& waves = system_.waves();
  waves.to_waves(axis, w, scratch_[0], scratch_[1], n);
  waves.to_waves(axis, {far(-2), w.at, far(2)}, scratch_[2], scratch_[3], n);
  for (int v = 0; v < std::ssize(roles_); ++v) {
    for (int i = 0; i < n; i += lanes) {
      const auto at = [&](int k) { return load(scratch_[k][v] + i); };
      const auto slope = [](const WenoValues& departures) {
        return (1.0 / 3) * WenoStencils(departures, Batch(1e-290)).value();
      };
      const Batch lower = slope({-at(3), -at(1), Batch(0.0), at(0), at(2)});
      store(scratch_[1][v] + i, slope({-at(2), -at(0), Batch(0.0), at(1), at(3)}));
      store(scratch_[0][v] + i, lower);
    }
  }
  waves.faces_of_waves(axis, w, scratch_[0], {faces.lower, scratch_[2]}, n);
  waves.faces_of_waves(axis, w, scratch_[1], {scratch_[2], faces.upper}, n);
}

void Reconstruction::limit(Axis axis, Span cells, Stencil w, Faces faces) {
  if (fused_[axis])
    return fused_[axis]->faces(axis, w, limiter_.weights(axis, cells), faces, cells.n);

  // Characteristic variables are the waves of the cell's own eigensystem.
  const bool waves = variables_ == Variables::characteristic;
  const Row backward = scratch_[0];
  const Row forward = scratch_[1];
  if (waves) system_.waves().to_waves(axis, w, backward, forward, cells.n);
  const auto apply = [&](const GridLimiter& limiter, Row slopes, Faces into) {
    if (!waves) return limiter.faces(axis, cells, w, into, roles_);
    limiter.slopes(axis, cells, backward, forward, slopes, static_cast<int>(roles_.size()));
    system_.waves().faces_of_waves(axis, w, slopes, into, cells.n);
  };
  if (lower_limiter_) apply(*lower_limiter_, scratch_[2], {faces.lower, scratch_[2]});
  apply(limiter_, backward, {lower_limiter_ ? backward : faces.lower, faces.upper});
}

PerAxis<Faces> Reconstruction::all_faces(Range columns, int j, Row storage) {
  const PerAxis<Faces> result = faces_in(storage, system_.size(), is_2d_);
  if (is_2d_) faces(Axis::y, columns, j, result.y);
  faces(Axis::x, columns, j, result.x);
  return result;
}

void Reconstruction::moved_faces(Range columns, int j, double tau, Row storage) {
  const RowGeometry cells = grid_.geometry(strip_.columns.begin + columns.begin, j);
  if (fused_.x && is_2d_ && grid_.mesh().uniform())
    return fused_.x->moved_faces(rows_around(j, columns.begin), cells, tau, storage,
                                 columns.size());
  system_.predictor().move_faces(all_faces(columns, j, storage), cells, tau, columns.size());
}

void Reconstruction::find_forces(int j, Row rates) {
  ConstRow w = row(j);
  if (variables_ == Variables::conserved) {
    system_.to_primitive(w, scratch_[0], strip_.width());
    w = scratch_[0];
  }
  well_balancing_->find_forces(j, rates, w, false);
}

bool Reconstruction::find_middle(int j, int variable, double* values) {
  if (variables_ == Variables::conserved) return false;
  copy(row(j).from(variable), {values}, 1, strip_.width());
  return true;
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
