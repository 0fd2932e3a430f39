#pragma once

#include <span>

#include <slipline/detail/row.hpp>
#include "poisson/laplacian.hpp"

namespace slipline {

/// Solves gain * (K + lambda diag(dx)) u = b along one axis for many lambda at once, one a lane.
/// The factors are computed once. Where the matrix is singular, the last u of a chain is zero.
class TridiagonalSolver {
 public:
  TridiagonalSolver(const AxisLaplacian& laplacian, std::span<const double> eigenvalues,
                    double gain);

  /// In place. Row i of `values` holds cell i of every system.
  void solve(RowBuffer& values);

 private:
  void factor(const std::vector<int>& chain, const AxisLaplacian& laplacian, int system,
              double eigenvalue, double gain);
  template <bool cyclic>
  void solve(const std::vector<int>& chain, RowBuffer& values);

  int systems_;
  bool cyclic_;
  std::vector<std::vector<int>> chains_;
  std::vector<double> links_;  ///< from each cell to the next of its chain; round the end if cyclic
  /// For each cell, 1 / pivot and, if cyclic, its link to the chain's last cell over the pivot.
  RowBuffer factors_;
  RowBuffer inflow_;  ///< what elimination adds to the last cell's equation
};

}  // namespace slipline
