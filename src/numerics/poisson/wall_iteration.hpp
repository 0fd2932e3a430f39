#pragma once

#include <vector>

#include "mesh/cell_numbers.hpp"
#include "numerics/poisson/direct_solver.hpp"

namespace slipline {

/// Inverts the Laplacian of the fluid among bodies that move, for which a Capacitance would take
/// too long to make.
///
/// It is the method of conjugate gradients, with the separable solver of the whole grid as the
/// preconditioner. The solid cells are no unknowns, which makes that a good one (the fictitious
/// domain method; Astrakhantsev 1978). The two operators differ only along the walls. So every
/// residual lies there, and an iteration costs only a DirectSolver::respond.
class WallIteration {
 public:
  /// `separable` must outlive this object.
  WallIteration(const Communicator& comm, const Laplacian& laplacian, DirectSolver& separable);

  /// As DirectSolver::solve. Returns the iterations, and throws an Error if they do not converge.
  /// The `tolerance` is relative to what the separable solver leaves.
  int solve(const RightHandSide& rhs, Lines solution, double tolerance);

 private:
  struct Link {
    std::size_t cell;
    std::optional<std::size_t> other;  ///< none for a wall that holds 0
    double conductance;
  };
  /// A cell that is all but shut off. The separable solver would hardly change it.
  struct Sliver {
    std::size_t cell;
    double gain;  ///< the change of its value for a unit of residual
    std::vector<Link> faces;
  };

  void find_slivers(const Laplacian& laplacian);
  /// Adds what the corrections keep from flowing out of each cell, times `factor`.
  void add_blocked(const std::vector<double>& values, double factor,
                   std::vector<double>& sums) const;
  /// Keeps only the part of a residual that a solution can remove.
  void clean(std::vector<double>& residual) const;
  /// Replaces the solution in the watched cells by the sources that correct it.
  int iterate(std::span<double> values, double tolerance);

  Communicator comm_;
  DirectSolver& separable_;
  CellNumbers cells_;
  std::vector<Link> corrections_;
  std::vector<Sliver> slivers_;
  std::vector<int> pockets_;     ///< of each cell, as Laplacian::pocket but counted without gaps
  std::vector<double> weights_;  ///< of each cell in the mean of its pocket
  int pocket_count_ = 1;
};

}  // namespace slipline
