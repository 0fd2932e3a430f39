#pragma once

#include "mesh/sides.hpp"
#include "numerics/poisson/poisson.hpp"

namespace slipline {

/// Solves shift u - div(beta grad u) = f, where beta changes from face to face and from solve to
/// solve. No transform separates that, so it is conjugate gradients with algebraic multigrid, or
/// with the diagonal where the shift dominates. PETSc's options have the prefix `varying_`.
class VaryingHelmholtz {
 public:
  /// beta times the face's length over the distance across it, for a face of local cell (i, j). On
  /// a side it joins the cell to the value 0.
  using Conductance = std::function<double(PerAxis<int> cell, SidePlace face)>;

  /// Collective, as is every call.
  VaryingHelmholtz(const Grid& grid, Profile& profile);

  /// As Poisson::add_solution.
  void add_solution(const Conductance& conductance, double shift, const RightHandSide& rhs,
                    Field& field, int variable);

 private:
  /// Returns the greatest ratio of a cell's conductances to its shift.
  double assemble(const Conductance& conductance, double shift);
  void choose_preconditioner(double stiffness);

  const Grid& grid_;
  Profile& profile_;
  OwnedMat matrix_;
  OwnedVec rhs_;
  OwnedVec solution_;
  PetscOwner<KSP, KSPDestroy> ksp_;
  RowBuffer row_;
  std::optional<bool> is_stiff_;
  /// Those of the first solve after multigrid was set up, or 0 if it must be set up again.
  PetscInt fresh_iterations_ = 0;
};

}  // namespace slipline
