#pragma once

#include "numerics/poisson/direct_solver.hpp"

namespace slipline {

/// Inverts a Laplacian that has seals, by two solves of the one without them (the capacitance
/// matrix method of Buzbee, Dorr, George and Golub 1971). The first finds how much would leak
/// through each sealed face, and the second puts that back as a source.
class Capacitance {
 public:
  /// Every rank holds a dense matrix of this size, and making it takes a solve for each seal.
  static constexpr std::size_t most_seals = 2048;

  /// Collective. `unsealed` must outlive it, and keep its shift.
  Capacitance(const Grid& grid, const Laplacian& laplacian, DirectSolver& unsealed);

  /// As DirectSolver::solve.
  void solve(const double* rhs, double* solution);

 private:
  /// Adds to the sources of a seal's first cell, and takes as much from those of its second.
  void add_source(std::size_t seal, double amount);
  /// Collective. The differences of `cells` across all the seals.
  void gather(const double* cells, std::span<double> at_seals) const;

  const Grid& grid_;
  DirectSolver& unsealed_;
  /// The one or two of each seal, if this rank has them.
  std::vector<std::array<std::optional<std::size_t>, 2>> cells_;
  std::vector<double> factor_;  ///< Cholesky's, of the capacitance matrix
  std::vector<double> leaks_;
  std::vector<double> sources_;
};

}  // namespace slipline
