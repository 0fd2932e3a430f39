#pragma once

#include "numerics/poisson/direct_solver.hpp"

namespace slipline {

/// Inverts a Laplacian that has corrections, by means of its separable part (the capacitance matrix
/// method of Buzbee, Dorr, George and Golub 1971). A first solution gives the excess flux through
/// each corrected face, and that flux is returned as a source.
class Capacitance {
 public:
  /// Every rank holds a dense matrix of up to this order, and each column costs part of a solve.
  static constexpr std::size_t max_corrections = 2048;

  /// Collective. `separable` must outlive this object, and keep its shift.
  Capacitance(const Communicator& comm, const Laplacian& laplacian, DirectSolver& separable);

  /// As DirectSolver::solve.
  void solve(const RightHandSide& rhs, Lines solution);

 private:
  /// Collective. Sets fluxes_ to the differences across the corrections, from the `values` of two
  /// cells for each.
  void gather(std::span<const double> values);
  /// Gives each of fluxes_ to the first cell of its correction, and takes it from the second.
  void scatter(std::span<double> sources) const;

  Communicator comm_;
  DirectSolver& separable_;
  std::vector<double> factor_;  ///< the Cholesky factor of the capacitance matrix
  std::vector<double> fluxes_;
};

}  // namespace slipline
