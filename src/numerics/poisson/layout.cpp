#include "numerics/poisson/layout.hpp"

#include "numerics/poisson/slab_solver.hpp"
#include "numerics/poisson/strip_solver.hpp"

namespace slipline {
namespace {

/// Thin slabs have many ghost cells. But among a few ranks the count of the messages matters more,
/// and on over 8 x 8 the strips need one more level.
int thinnest_slab(int ranks, int reach) {
  return ranks <= 8 ? reach : ranks <= 64 ? 32 : 8;
}

/// Between walls FFTW is slower, and beats the strips only on lines of this length.
constexpr int shortest_walled_line = 1024;

bool has_fast_lines(const Mesh& mesh, Axis along) {
  const GridAxis& axis = mesh[along];
  const bool is_a_radius = along == Axis::y && mesh.is_axisymmetric();
  return has_fourier_transform(axis) && !is_a_radius &&
         (axis.periodic() || axis.cells() >= shortest_walled_line);
}

}  // namespace

std::optional<PerAxis<int>> ranks_for_direct_solver(const Mesh& mesh, int size, int reach) {
  for (const Axis axis : both_axes) {
    const int thickness = mesh[other(axis)].cells() / size;
    if (has_fast_lines(mesh, axis) && thickness >= thinnest_slab(size, reach))
      return axis == Axis::x ? PerAxis<int>{1, size} : PerAxis<int>{size, 1};
  }
  return squarest_layout(mesh, size, reach);
}

/// Strips cannot take the wide operator. The modes of a long stretched axis take long to find, so
/// a thin grid is cut the other way.
std::unique_ptr<DirectSolver> DirectSolver::create(const Grid& grid, const Laplacian& laplacian) {
  const Mesh& mesh = grid.mesh();
  const bool is_wide = laplacian.x.stride > 1;
  for (const Axis axis : both_axes) {
    if (has_fast_lines(mesh, axis) && (is_wide || grid.ranks()[axis] == 1))
      return std::make_unique<SlabSolver>(grid, laplacian, axis);
  }
  if (is_wide) return nullptr;
  const bool is_long = !mesh.x.uniform() && mesh.x.cells() > std::max(1024, 8 * mesh.y.cells());
  return std::make_unique<StripSolver>(grid, laplacian, is_long ? Axis::y : Axis::x);
}

}  // namespace slipline
