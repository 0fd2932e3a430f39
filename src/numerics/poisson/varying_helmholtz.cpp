#include "numerics/poisson/varying_helmholtz.hpp"

#include "base/error.hpp"
#include "mesh/cut_mesh.hpp"
#include "numerics/poisson/convergence.hpp"

namespace slipline {

VaryingHelmholtz::VaryingHelmholtz(const Grid& grid, Profile& profile)
    : grid_(grid),
      profile_(profile),
      matrix_(make_matrix(grid)),
      rhs_(make_vector(grid)),
      solution_(make_vector(grid)),
      row_(1, grid.cells(Axis::x)) {
  check_petsc(KSPCreate(grid.comm().get(), ksp_.receive()));
  check_petsc(KSPSetOptionsPrefix(ksp_.get(), "varying_"));
  check_petsc(KSPSetType(ksp_.get(), KSPCG));
  check_petsc(KSPSetNormType(ksp_.get(), KSP_NORM_UNPRECONDITIONED));
  // What is left of the residual is missing from a scalar's total.
  check_petsc(KSPSetTolerances(ksp_.get(), 1e-12, 0, PETSC_DEFAULT, 5000));
  choose_preconditioner(0);
}

double VaryingHelmholtz::assemble(const Cells& cells, const AxisLaplacian& y, double shift) {
  const Mesh& mesh = grid_.mesh();
  PetscBool has_entries = PETSC_FALSE;
  check_petsc(MatAssembled(matrix_.get(), &has_entries));
  if (has_entries == PETSC_TRUE) check_petsc(MatZeroEntries(matrix_.get()));
  double stiffness = 0;
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    for (int i = 0; i < grid_.cells(Axis::x); ++i) {
      const CellIndex cell{grid_.global(Axis::x, i), grid_.global(Axis::y, j)};
      const Cell own = cells({i, j});
      const double mass =
          shift * (own.capacity > 0 ? own.capacity : 1) * mesh.x.width(cell.x) * y.mass(cell.y);
      // PETSc ignores a column of -1.
      std::array<PetscInt, 5> columns{row_of(grid_, cell.x, cell.y)};
      std::array<double, 5> entries{mass};
      std::size_t k = 1;
      for (const SidePlace face : all_sides) {
        const std::optional<CellIndex> next = neighbour(mesh, cell, face);
        columns.at(k) = next ? row_of(grid_, next->x, next->y) : -1;
        entries.at(k) = -own.conductances.at(index(face)) * y.weight_of(cell.y, face);
        entries[0] -= entries.at(k++);
      }
      stiffness = max(stiffness, entries[0] / mass);
      entries[0] += own.leak * y.section(cell.y);
      check_petsc(MatSetValues(matrix_.get(), 1, columns.data(), 5, columns.data(), entries.data(),
                               ADD_VALUES));
    }
  }
  check_petsc(MatAssemblyBegin(matrix_.get(), MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix_.get(), MAT_FINAL_ASSEMBLY));
  return grid_.comm().reduce(stiffness, MPI_MAX);
}

/// The diagonal needs some 20 sqrt(stiffness) iterations, and multigrid costs as much as 300.
void VaryingHelmholtz::choose_preconditioner(double stiffness) {
  const bool is_stiff = stiffness > 200;
  if (std::exchange(is_stiff_, is_stiff) == is_stiff) return;
  fresh_iterations_ = 0;
  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(ksp_.get(), &preconditioner));
  check_petsc(PCSetType(preconditioner, is_stiff ? algebraic_multigrid : PCJACOBI));
  check_petsc(KSPSetFromOptions(ksp_.get()));
}

void VaryingHelmholtz::add_solution(const Cells& cells, Weighting weighting, double shift,
                                    const RightHandSide& rhs, Field& field, int variable) {
  const AxisLaplacian y = laplacian_of(grid_.mesh(), WallCondition::zero_gradient, 1, weighting).y;
  set_rows(grid_, weighted(grid_, y, rhs), row_[0][0], rhs_.get());
  const Profile::Scope timed(profile_, Phase::poisson);
  const double stiffness = assemble(cells, y, shift);
  const double size = norm_of(rhs_.get());
  if (!(size > 0 && size < infinity)) return;  // if the flow has failed, the report says where
  choose_preconditioner(stiffness);
  check_petsc(KSPSetOperators(ksp_.get(), matrix_.get(), matrix_.get()));
  // BoomerAMG is costly to set up, and serves for as long as the iterations stay few.
  const bool reuses = fresh_iterations_ > 0;
  check_petsc(KSPSetReusePreconditioner(ksp_.get(), reuses ? PETSC_TRUE : PETSC_FALSE));
  check_petsc(KSPSolve(ksp_.get(), rhs_.get(), solution_.get()));
  PetscInt iterations = 0;
  check_petsc(KSPGetIterationNumber(ksp_.get(), &iterations));
  if (!reuses && is_stiff_ == true && std::string_view(algebraic_multigrid) == PCHYPRE)
    fresh_iterations_ = iterations;
  if (iterations > 2 * fresh_iterations_) fresh_iterations_ = 0;
  check_convergence(ksp_.get(), "the solve for a diffusivity that varies");
  add_rows(grid_, y, solution_.get(), field, variable);
}

}  // namespace slipline
