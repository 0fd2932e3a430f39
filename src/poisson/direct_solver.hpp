#pragma once

#include "poisson/redistribution.hpp"
#include "poisson/transform.hpp"
#include "poisson/tridiagonal.hpp"

namespace slipline {

/// Inverts the Laplacian of a rectilinear grid: a transform along one axis leaves a tridiagonal
/// system along the other for each mode. The data go from the DMDA's blocks to whole lines along
/// the first axis, to whole lines along the second, and back. A rank may hold no line.
class DirectSolver {
 public:
  /// Collective. Null if no axis has an affordable transform, or the ranks are too many.
  static std::unique_ptr<DirectSolver> create(const Grid& grid, const Laplacian& laplacian);

  DirectSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed,
               std::unique_ptr<Transform> transform);

  /// Collective. Both hold this rank's cells, row by row.
  void solve(const double* rhs, double* solution);

 private:
  // Below, x is the transformed axis and y the other, whichever they are in the grid.
  std::unique_ptr<Transform> transform_;
  Range lines_;  ///< this rank's, along y
  Range modes_;
  PerAxis<std::ptrdiff_t> block_stride_;
  Redistribution to_lines_;
  Redistribution to_modes_;
  bool blocks_are_lines_;
  RowBuffer cells_;    ///< of this rank's lines, unless its block serves
  RowBuffer spectra_;  ///< of the same, unless columns_ serves
  RowBuffer columns_;  ///< this rank's modes, for every y
  TridiagonalSolver tridiagonal_;
};

}  // namespace slipline
