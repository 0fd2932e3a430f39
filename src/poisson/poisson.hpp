#pragma once

#include <petscksp.h>

#include <functional>

#include "core/profile.hpp"
#include "grid/field.hpp"
#include "poisson/direct_solver.hpp"
#include "poisson/matrix.hpp"

namespace slipline {

/// Solves -laplacian(u) + shift u = f through a KSP with the options prefix `poisson_`. By default
/// that is the DirectSolver as a PCSHELL; any other preconditioner gets CG and an assembled matrix.
class Poisson {
 public:
  /// Stores the integral of f over each cell of local row j. It may write whole batches.
  using RightHandSide = std::function<void(int j, double* integrals)>;

  /// The process grid of `size` ranks that suits the solver. None leaves the choice to the Grid.
  static std::optional<PerAxis<int>> preferred_ranks(const Mesh& mesh, int size, int reach);

  /// Collective, and does all the set-up.
  Poisson(const Grid& grid, const Laplacian& laplacian, Profile& profile);

  /// Collective. Sets `variable` of `solution` on this rank's cells, up to the null space; an
  /// iterative method starts from the same variable of `guess`. Returns the iterations taken.
  /// Throws an Error if the solve does not converge.
  int solve(const RightHandSide& rhs, const Field& guess, Field& solution, int variable);

  /// Collective. A solution on this rank's cells, row by row, with no part in the null space.
  void read_centered(const Field& solution, int variable, std::span<double> values) const;

 private:
  void choose_solver();
  void configure_multigrid(PC preconditioner) const;
  void start_from(const Field& guess, int variable);
  double residual_norm();
  void check_convergence(int iterations);

  const Grid& grid_;
  Profile& profile_;
  Laplacian laplacian_;
  std::unique_ptr<DirectSolver> direct_;
  OwnedMat matrix_;
  OwnedVec rhs_;
  OwnedVec solution_;
  OwnedVec residual_;  ///< only with an assembled matrix
  PetscOwner<KSP, KSPDestroy> ksp_;
  RowBuffer row_;
  bool takes_guess_ = false;
};

}  // namespace slipline
