#pragma once

#include "numerics/poisson/direct_solver.hpp"

namespace slipline {

/// Inverts a Laplacian that has corrections, by two solves of its separable part (the capacitance
/// matrix method of Buzbee, Dorr, George and Golub 1971). The first solve gives the excess flux
/// through each corrected face, and the second returns that flux as a source.
class Capacitance {
 public:
  /// Every rank holds a dense matrix of up to this order, and each column costs a solve.
  static constexpr std::size_t max_corrections = 2048;

  /// Collective. `separable` must outlive this object, and keep its shift.
  Capacitance(const Grid& grid, const Laplacian& laplacian, DirectSolver& separable);

  /// As DirectSolver::solve.
  void solve(const double* rhs, double* solution);

 private:
  /// Adds `amount` to the source of a correction's first cell, and takes as much from the second.
  void add_source(std::size_t correction, double amount);
  /// Collective. The differences of `cells` across all the corrections.
  void gather(const double* cells, std::span<double> differences) const;

  const Grid& grid_;
  DirectSolver& separable_;
  /// For each correction, the local indices of its two cells; none for a cell of another rank.
  std::vector<std::array<std::optional<std::size_t>, 2>> cells_;
  std::vector<double> factor_;  ///< the Cholesky factor of the capacitance matrix
  std::vector<double> fluxes_;
  std::vector<double> sources_;
};

}  // namespace slipline
