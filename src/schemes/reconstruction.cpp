#include "schemes/reconstruction.hpp"

#include "rows/positivity.hpp"

namespace slipline {

Reconstruction::Reconstruction(const Grid& grid, const System& system, const SchemeOptions& options)
    : system_(system),
      variables_(options.variables),
      roles_(system.roles()),
      unconstrained_(roles_.size(), Role::scalar),
      limiter_(grid, options.limiter),
      reach_(grid.ghosts(Axis::x)),
      rows_(system.size(), widest_strip(grid), 3),
      scratch_(system.size(), widest_strip(grid), 2) {}

void Reconstruction::start(const Strip& strip) {
  strip_ = strip;
  rows_.clear();
}

ConstRow Reconstruction::row(int j) {
  return rows_.get(j, [&](Row w) {
    const int before = round_up(reach_, lanes);  // keeps the batches aligned
    const int n = before + strip_.width() + reach_;
    if (variables_ == Variables::conserved) {
      copy(strip_.row(j) - before, w - before, system_.size(), n);
    } else {
      system_.to_primitive(strip_.row(j) - before, w - before, n);
    }
  });
}

void Reconstruction::faces(Axis axis, Range columns, int j, Faces faces) {
  const int first = columns.begin;
  const Span cells{strip_.columns.begin + first, j, columns.size()};
  const Stencil w = axis == Axis::x
                        ? Stencil::along(row(j) + first)
                        : Stencil{row(j - 1) + first, row(j) + first, row(j + 1) + first};
  switch (variables_) {
    case Variables::primitive:
      return limiter_.faces(axis, cells, w, faces, roles_);
    case Variables::characteristic:
      return characteristic_faces(axis, cells, w, faces);
    case Variables::conserved:
      return conserved_faces(axis, cells, w, faces);
  }
}

/// Limits each wave of the cell's own eigensystem, so a cell has one slope for both its faces.
void Reconstruction::characteristic_faces(Axis axis, Span cells, Stencil w, Faces faces) {
  const Row slopes = scratch_[0];
  system_.to_waves(axis, w, slopes, scratch_[1], cells.n);
  limiter_.slopes(axis, cells, slopes, scratch_[1], slopes, system_.size());
  system_.from_waves(axis, w.at, slopes, slopes, cells.n);
  int v = 0;
  for (const Role role : roles_) {
    const double* slope = slopes[v];
    store_faces(w, faces, v++, role, cells.n,
                [=](int i, const Batch& /*backward*/, const Batch& /*forward*/) {
                  return load(slope + i);
                });
  }
}

/// Pressure is not linear in the conserved variables, so its face values are only known
/// afterwards. A cell that would all but lose a positive variable at a face gets no slope.
void Reconstruction::conserved_faces(Axis axis, Span cells, Stencil q, Faces faces) {
  constexpr double least_share = 0.01;
  const Row center = scratch_[0];
  limiter_.faces(axis, cells, q, faces, unconstrained_);
  system_.to_primitive(q.at, center, cells.n);
  system_.to_primitive(faces.lower, faces.lower, cells.n);
  system_.to_primitive(faces.upper, faces.upper, cells.n);
  for (int i = 0; i < cells.n; i += lanes) {
    Mask sound(true);
    for (int v = 0; v < system_.size(); ++v) {
      if (roles_[static_cast<std::size_t>(v)] != Role::positive) continue;
      const Batch least = least_share * load(center[v] + i);
      sound = sound && load(faces.lower[v] + i) > least && load(faces.upper[v] + i) > least;
    }
    if (all(sound)) continue;
    for (int v = 0; v < system_.size(); ++v) {
      for (double* face : {faces.lower[v] + i, faces.upper[v] + i}) {
        store(face, select(sound, load(face), load(center[v] + i)));
      }
    }
  }
}

}  // namespace slipline
