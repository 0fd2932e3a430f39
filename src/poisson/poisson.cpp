#include "poisson/poisson.hpp"

#include <petsc/private/kspimpl.h>
#include <petscdmda.h>

#include "core/error.hpp"
#include "poisson/layout.hpp"

namespace slipline {
namespace {

constexpr const char* options_prefix = "poisson_";
constexpr double default_tolerance = 1e-10;
constexpr PetscInt default_iterations = 5000;

#ifdef PETSC_HAVE_HYPRE
constexpr const char* algebraic_multigrid = PCHYPRE;
#else
constexpr const char* algebraic_multigrid = PCGAMG;
#endif

/// The value of -poisson_<name>, or `otherwise`.
std::string petsc_option(const std::string& name, const std::string& otherwise) {
  std::array<char, 256> value{};
  PetscBool set = PETSC_FALSE;
  check_petsc(PetscOptionsGetString(nullptr, options_prefix, ("-" + name).c_str(), value.data(),
                                    value.size(), &set));
  return set == PETSC_TRUE ? value.data() : otherwise;
}

PetscErrorCode apply_direct_solver(PC preconditioner, Vec rhs, Vec solution) {
  try {
    DirectSolver* solver = nullptr;
    check_petsc(PCShellGetContext(preconditioner, &solver));
    solver->solve(VectorValues<const double>(rhs).data(), VectorValues<double>(solution).data());
    return PetscErrorCode{};
  } catch (const std::exception&) {  // it must not unwind through PETSc
    return PETSC_ERR_LIB;
  }
}

/// KSPPREONLY's solve, without the reduction in which newer PETSc asks all ranks whether the
/// preconditioner failed. The direct solver cannot fail.
PetscErrorCode apply_once(KSP ksp) {
  ksp->its = 1;
  ksp->reason = KSP_CONVERGED_ITS;
  return PCApply(ksp->pc, ksp->vec_rhs, ksp->vec_sol);
}

double norm_of(Vec vector) {
  double norm = 0;
  check_petsc(VecNorm(vector, NORM_2, &norm));
  return norm;
}

}  // namespace

std::optional<PerAxis<int>> Poisson::preferred_ranks(const Mesh& mesh, int size, int reach) {
  if (petsc_option("pc_type", PCSHELL) != PCSHELL) return std::nullopt;
  return ranks_for_direct_solver(mesh, size, reach);
}

Poisson::Poisson(const Grid& grid, const Laplacian& laplacian, Profile& profile)
    : grid_(grid),
      profile_(profile),
      laplacian_(laplacian),
      rhs_(make_vector(grid)),
      solution_(make_vector(grid)),
      row_(1, grid.cells(Axis::x)) {
  check_petsc(KSPCreate(grid.comm().get(), ksp_.receive()));
  check_petsc(KSPSetOptionsPrefix(ksp_.get(), options_prefix));
  choose_solver();
  check_petsc(KSPSetUp(ksp_.get()));
}

void Poisson::choose_solver() {
  std::string type = petsc_option("pc_type", PCSHELL);
  if (type == PCSHELL) direct_ = DirectSolver::create(grid_, laplacian_);
  if (type == PCSHELL && !direct_) type = algebraic_multigrid;
  const std::string method = petsc_option("ksp_type", direct_ ? KSPPREONLY : KSPCG);

  if (direct_ && method == KSPPREONLY) {  // nothing will multiply by the matrix
    const auto local = static_cast<PetscInt>(grid_.cells());
    check_petsc(MatCreateShell(grid_.comm().get(), local, local, PETSC_DETERMINE, PETSC_DETERMINE,
                               nullptr, matrix_.receive()));
  } else {
    matrix_ = assemble(grid_, laplacian_);
    residual_ = make_vector(grid_);
  }
  KSP ksp = ksp_.get();
  check_petsc(KSPSetOperators(ksp, matrix_.get(), matrix_.get()));
  check_petsc(KSPSetType(ksp, method.c_str()));
  check_petsc(
      KSPSetTolerances(ksp, default_tolerance, PETSC_DEFAULT, PETSC_DEFAULT, default_iterations));
  // The residual is the divergence that is left, so measure that where the method can.
  if (method == KSPCG) check_petsc(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  takes_guess_ = method != KSPPREONLY;
  check_petsc(KSPSetInitialGuessNonzero(ksp, takes_guess_ ? PETSC_TRUE : PETSC_FALSE));

  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(ksp, &preconditioner));
  check_petsc(PCSetType(preconditioner, type.c_str()));
  if (direct_) {
    check_petsc(PCShellSetName(preconditioner, "fast direct solver"));
    check_petsc(PCShellSetContext(preconditioner, direct_.get()));
    check_petsc(PCShellSetApply(preconditioner, apply_direct_solver));
  }
  if (type == PCMG) configure_multigrid(preconditioner);
  // A factorisation of the singular matrix would stop at its last pivot.
  check_petsc(PCFactorSetShiftType(preconditioner, MAT_SHIFT_NONZERO));
  // BoomerAMG's would amplify round-off on the coarsest grid until CG breaks down, so relax there.
  const std::string coarse = "pc_hypre_boomeramg_relax_type_coarse";
  if (type == PCHYPRE && petsc_option("pc_hypre_type", "boomeramg") == "boomeramg") {
    check_petsc(PetscOptionsSetValue(nullptr, fmt::format("-{}{}", options_prefix, coarse).c_str(),
                                     petsc_option(coarse, "symmetric-SOR/Jacobi").c_str()));
  }
  check_petsc(KSPSetFromOptions(ksp));
  if (direct_ && !takes_guess_ && ksp->numbermonitors == 0) {
    ksp->ops->solve = apply_once;
    check_petsc(KSPSetInitialGuessNonzero(ksp, PETSC_TRUE));  // or PETSc would zero the solution
  }
}

/// Geometric multigrid on the DMDA, with as many levels as every block can be halved.
void Poisson::configure_multigrid(PC preconditioner) const {
  const OwnedDm dm = grid_.make_dm();
  check_petsc(DMDASetInterpolationType(dm.get(), DMDA_Q0));
  check_petsc(KSPSetDM(ksp_.get(), dm.get()));
#if PETSC_VERSION_LT(3, 25, 0)
  check_petsc(KSPSetDMActive(ksp_.get(), PETSC_FALSE));
#else
  check_petsc(KSPSetDMActive(ksp_.get(), KSP_DMACTIVE_ALL, PETSC_FALSE));
#endif
  int levels = 1;
  for (int nx = grid_.cells(Axis::x), ny = grid_.cells(Axis::y);
       nx % 2 == 0 && ny % 2 == 0 && std::min(nx, ny) >= 8; nx /= 2, ny /= 2) {
    ++levels;
  }
  levels = static_cast<int>(grid_.comm().reduce(levels, MPI_MIN));
  check_petsc(PCMGSetLevels(preconditioner, levels, nullptr));
  check_petsc(PCMGSetGalerkin(preconditioner, PC_MG_GALERKIN_BOTH));
}

int Poisson::solve(const RightHandSide& rhs, const Field& guess, Field& solution, int variable) {
  const std::ptrdiff_t width = grid_.cells(Axis::x);
  {
    const VectorValues<double> values(rhs_.get());
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      rhs(j, row_[0][0]);
      std::copy_n(row_[0][0], width, values.data() + j * width);
    }
  }
  const Profile::Scope timed(profile_, Phase::poisson);
  if (takes_guess_) start_from(guess, variable);
  check_petsc(KSPSolve(ksp_.get(), rhs_.get(), solution_.get()));
  PetscInt iterations = 0;
  check_petsc(KSPGetIterationNumber(ksp_.get(), &iterations));
  if (residual_.get() != nullptr) check_convergence(static_cast<int>(iterations));

  const VectorValues<const double> values(solution_.get());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    std::copy_n(values.data() + j * width, width, solution[j][variable]);
  }
  return static_cast<int>(iterations);
}

void Poisson::read_centered(const Field& solution, int variable, std::span<double> values) const {
  const NullSpace null_space(laplacian_);
  std::array<double, 4> means{};
  const auto each_cell = [&](auto visit) {
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      const RowGeometry cells = grid_.geometry(0, j);
      for (int i = 0; i < grid_.cells(Axis::x); ++i) {
        const int group = null_space.dimension == 0 ? 0
                                                    : null_space.group_of(grid_.global(Axis::x, i),
                                                                          grid_.global(Axis::y, j));
        visit(solution[j][variable][i], cells.dx[i] * cells.dy,
              means.at(static_cast<std::size_t>(group)));
      }
    }
  };
  // The groups are equally large.
  const double per_area =
      null_space.dimension / (grid_.mesh().x.length() * grid_.mesh().y.length());
  each_cell([&](double value, double area, double& mean) { mean += value * area * per_area; });
  grid_.comm().reduce(means, MPI_SUM);
  auto next = values.begin();
  each_cell([&](double value, double /*area*/, double mean) { *next++ = value - mean; });
}

void Poisson::start_from(const Field& guess, int variable) {
  const std::ptrdiff_t width = grid_.cells(Axis::x);
  {
    const VectorValues<double> values(solution_.get());
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      std::copy_n(guess[j][variable], width, values.data() + j * width);
    }
  }
  // From a guess that is worse than zero, a relative tolerance may be out of reach.
  if (!(residual_norm() < norm_of(rhs_.get()))) check_petsc(VecZeroEntries(solution_.get()));
}

/// Of the part of the residual that a solution can remove.
double Poisson::residual_norm() {
  check_petsc(MatResidual(matrix_.get(), rhs_.get(), solution_.get(), residual_.get()));
  MatNullSpace null_space = nullptr;
  check_petsc(MatGetNullSpace(matrix_.get(), &null_space));
  if (null_space != nullptr) check_petsc(MatNullSpaceRemove(null_space, residual_.get()));
  return norm_of(residual_.get());
}

void Poisson::check_convergence(int iterations) {
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check_petsc(KSPGetConvergedReason(ksp_.get(), &reason));
  if (reason > 0 && reason != KSP_CONVERGED_ITS) return;
  const double size = norm_of(rhs_.get());
  if (!std::isfinite(size)) return;  // the flow failed first, and the report says where

  // A method that only counts iterations has not looked at the residual.
  const double residual = residual_norm();
  double tolerance = 0;
  check_petsc(KSPGetTolerances(ksp_.get(), &tolerance, nullptr, nullptr, nullptr));
  if (reason > 0 && residual <= std::sqrt(tolerance) * size) return;
  const char* name = nullptr;
  check_petsc(KSPGetConvergedReasonString(ksp_.get(), &name));
  throw numerical_failure(
      "the Poisson solve did not converge: {} after {} iterations, with residual {:.3e} ({:.3e} of "
      "the right-hand side); check the -poisson_ options",
      name, iterations, residual, residual / size);
}

}  // namespace slipline
