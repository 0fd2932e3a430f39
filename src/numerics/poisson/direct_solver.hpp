#pragma once

#include "numerics/poisson/redistribution.hpp"
#include "numerics/poisson/slab_coupling.hpp"
#include "numerics/poisson/transform.hpp"

namespace slipline {

/// Inverts the Laplacian of a rectilinear grid: a transform along one axis leaves a tridiagonal
/// system along the other for each mode. It ignores the Laplacian's seals.
///
/// Each rank takes a slab of whole lines along the first axis. That is its own block, unless the
/// process grid cuts the lines: then the ranks that share them transpose among themselves, and one
/// may get no line. The tridiagonal systems stay spread over the slabs, and only the values at the
/// faces between slabs travel.
class DirectSolver {
 public:
  /// Collective. Null if no axis has an affordable transform.
  static std::unique_ptr<DirectSolver> create(const Grid& grid, const Laplacian& laplacian);

  DirectSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed);

  /// Collective. Both hold this rank's cells, row by row.
  void solve(const double* rhs, double* solution);

  /// Collective. It keeps the factors of the shift before, too.
  void set_shift(double shift);

 private:
  /// What depends on the shift.
  struct Factors {
    Factors(const DirectSolver& solver, double its_shift);

    double shift;
    TridiagonalSolver tridiagonal;
    SlabCoupling coupling;
  };

  void solve_slab(Lines rhs, Lines solution);

  // Below, x is the transformed axis and y the other, whichever they are in the grid.
  const Grid& grid_;
  Axis transformed_;
  AxisLaplacian across_;
  std::unique_ptr<Transform> transform_;
  Range slab_;  ///< along y
  PerAxis<std::ptrdiff_t> block_stride_;
  std::optional<Redistribution> to_slab_;  ///< none if the block is the slab as it lies
  RowBuffer cells_;                        ///< of the slab, unless the block serves
  RowBuffer spectra_;
  std::unique_ptr<Factors> factors_;
  std::unique_ptr<Factors> spare_factors_;
};

}  // namespace slipline
