#pragma once

#include <array>
#include "mesh/sides.hpp"
#include "numerics/poisson/laplacian.hpp"
#include "numerics/poisson/poisson.hpp"

namespace slipline {

/// Solves shift u - div(beta grad u) = f, where beta changes from face to face and from solve to
/// solve. No transform separates that, so it is conjugate gradients with algebraic multigrid, or
/// with the diagonal where the shift dominates. PETSc's options have the prefix `varying_`.
class VaryingHelmholtz {
 public:
  /// The part of a cell in the operator, as if it were plane.
  struct Cell {
    /// As all_sides: beta times the face's length over the distance across it. On a side it joins
    /// the cell to the value 0.
    std::array<double, 4> conductances{};
    double leak = 0;      ///< a further conductance to the value 0
    double capacity = 1;  ///< as in a Laplacian
  };
  using Cells = std::function<Cell(PerAxis<int> local)>;

  /// Collective, as is every call.
  VaryingHelmholtz(const Grid& grid, Profile& profile);

  /// As Poisson::add_solution.
  void add_solution(const Cells& cells, Weighting weighting, double shift, const RightHandSide& rhs,
                    Field& field, int variable);

 private:
  /// Returns the greatest ratio of a cell's conductances to its shift.
  double assemble(const Cells& cells, const AxisLaplacian& y, double shift);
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
