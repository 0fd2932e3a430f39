#include "numerics/poisson/layout.hpp"

#include <cmath>

#include "mesh/grid.hpp"
#include "numerics/poisson/transform.hpp"

namespace slipline {
namespace {

/// The dense transform costs 4n flops a cell and 8n^2 bytes a rank. At this n the solve still beats
/// multigrid several times over, and takes 32 MiB.
constexpr int longest_dense_transform = 2048;

bool can_transform(const Mesh& mesh, Axis axis) {
  if (has_fourier_transform(mesh.x) || has_fourier_transform(mesh.y)) {
    return has_fourier_transform(mesh[axis]);
  }
  return mesh[axis].cells() <= std::min(mesh[other(axis)].cells(), longest_dense_transform);
}

/// The part of a stage's time that depends on the layout, in ns, on a network of 2 us and 1 GB/s.
double stage_cost(const Mesh& mesh, PerAxis<int> ranks, Axis axis) {
  const double line = mesh[axis].cells();
  const double sharing = ranks[axis];  // the ranks that a line crosses
  const double length = std::ceil(line / sharing);
  const double height = std::ceil(1.0 * mesh[other(axis)].cells() / ranks[other(axis)]);
  const double solved = line * std::ceil(height / sharing);
  const double cut_along = sharing > 1 ? 1 : 0;
  const double cut_across = ranks[other(axis)] > 1 ? 1 : 0;

  const double copied = sharing > 1 || axis == Axis::y ? length * height : 0;
  const double transposed = (length * height + solved) * (sharing - 1) / sharing;
  const double ghosts = 12 * (cut_across * length + cut_along * height);
  const double between_slabs = 3 * line * max(cut_along, cut_across);
  const double messages = 2 * (sharing - 1) + 6 * (cut_along + cut_across);
  return 4 * (length * height + solved) + 2 * copied + 8 * (transposed + ghosts + between_slabs) +
         2000 * messages;
}

}  // namespace

std::optional<Axis> transformed_axis(const Mesh& mesh, PerAxis<int> ranks) {
  std::optional<Axis> best;
  for (const Axis axis : both_axes) {
    if (!can_transform(mesh, axis)) continue;
    if (!best || stage_cost(mesh, ranks, axis) < stage_cost(mesh, ranks, *best)) best = axis;
  }
  return best;
}

std::optional<PerAxis<int>> ranks_for_direct_solver(const Mesh& mesh, int size, int reach) {
  if (!can_transform(mesh, Axis::x) && !can_transform(mesh, Axis::y)) return std::nullopt;
  return cheapest_layout(mesh, size, reach, [&](PerAxis<int> ranks) {
    return stage_cost(mesh, ranks, transformed_axis(mesh, ranks).value_or(Axis::x));
  });
}

}  // namespace slipline
