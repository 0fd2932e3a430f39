#pragma once

#include "numerics/poisson/redistribution.hpp"
#include "numerics/poisson/slab_coupling.hpp"
#include "numerics/poisson/transform.hpp"

namespace slipline {

/// Inverts the Laplacian of a rectilinear grid: a transform along one axis leaves a tridiagonal
/// system along the other for each mode. The Laplacian's corrections are ignored.
///
/// Each rank takes a slab of whole lines along the first axis. The slab is the rank's block, unless
/// the process grid cuts the lines: then the ranks that share lines transpose among themselves, and
/// a rank may get no line. The tridiagonal systems stay spread over the slabs, and only the values
/// at the faces between slabs travel.
class DirectSolver {
 public:
  /// Collective. Null if no axis has an affordable transform.
  static std::unique_ptr<DirectSolver> create(const Grid& grid, const Laplacian& laplacian);

  DirectSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed);

  /// Collective. Both arrays hold this rank's cells, row by row.
  void solve(const double* rhs, double* solution);

  /// Collective. The factors of the previous shift are kept too.
  void set_shift(double shift);

 private:
  /// What depends on the shift.
  struct Factors {
    Factors(const DirectSolver& solver, double new_shift);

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
  std::optional<Redistribution> to_slab_;  ///< none if the block is already the slab
  RowBuffer cells_;                        ///< the slab's values, with `to_slab_` only
  RowBuffer spectra_;
  std::unique_ptr<Factors> factors_;
  std::unique_ptr<Factors> spare_factors_;
};

}  // namespace slipline
