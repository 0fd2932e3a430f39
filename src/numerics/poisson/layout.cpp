#include "numerics/poisson/layout.hpp"

#include "numerics/poisson/slab_solver.hpp"
#include "numerics/poisson/strip_solver.hpp"

namespace slipline {
namespace {

/// Thinner slabs spend more on their ghost cells than the fast transform saves, unless they are so
/// few that the count of the messages matters more.
constexpr int thinnest_slab = 32;
constexpr int few_slabs = 8;

bool suits_slabs(const Mesh& mesh) {
  return has_fourier_transform(mesh.x) && mesh.x.periodic();
}

}  // namespace

std::optional<PerAxis<int>> ranks_for_direct_solver(const Mesh& mesh, int size, int reach) {
  const int thickness = mesh.y.cells() / size;
  if (!suits_slabs(mesh) || thickness < (size <= few_slabs ? reach : thinnest_slab))
    return std::nullopt;
  return PerAxis<int>{1, size};
}

/// Strips cannot take the wide operator. The modes of a long stretched axis take long to find, so
/// a thin grid is cut the other way.
std::unique_ptr<DirectSolver> DirectSolver::create(const Grid& grid, const Laplacian& laplacian) {
  const Mesh& mesh = grid.mesh();
  const bool is_wide = laplacian.x.stride > 1;
  if (getenv("SLAB") || (suits_slabs(mesh) && (is_wide || grid.ranks().x == 1) && !getenv("STRIP")))
    return std::make_unique<SlabSolver>(grid, laplacian, mesh.x.uniform() ? Axis::x : Axis::y);
  if (is_wide) return nullptr;
  const bool is_long = !mesh.x.uniform() && mesh.x.cells() > std::max(1024, 8 * mesh.y.cells());
  return std::make_unique<StripSolver>(grid, laplacian, is_long ? Axis::y : Axis::x);
}

}  // namespace slipline
