#include "poisson/poisson.hpp"

#include <petsc/private/kspimpl.h>
#include <petscdmda.h>

#include "core/error.hpp"
#include "poisson/layout.hpp"

namespace slipline {
namespace {

constexpr double default_tolerance = 1e-10;
/// With the direct solver as the preconditioner, each digit costs only an iteration or two.
constexpr double tolerance_with_direct = 1e-13;
constexpr PetscInt default_iterations = 5000;

#ifdef PETSC_HAVE_HYPRE
constexpr const char* algebraic_multigrid = PCHYPRE;
#else
constexpr const char* algebraic_multigrid = PCGAMG;
#endif

/// The value of -<prefix><name>, or `otherwise`.
std::string petsc_option(const std::string& prefix, const std::string& name,
                         const std::string& otherwise) {
  std::array<char, 256> value{};
  PetscBool set = PETSC_FALSE;
  check_petsc(PetscOptionsGetString(nullptr, prefix.c_str(), ("-" + name).c_str(), value.data(),
                                    value.size(), &set));
  return set == PETSC_TRUE ? value.data() : otherwise;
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
  if (petsc_option("poisson_", "pc_type", PCSHELL) != PCSHELL) return std::nullopt;
  return ranks_for_direct_solver(mesh, size, reach);
}

Poisson::Poisson(const Grid& grid, const Laplacian& laplacian, Profile& profile)
    : grid_(grid),
      profile_(profile),
      laplacian_(laplacian),
      prefix_(laplacian.shift > 0 ? "diffusion_" : "poisson_"),
      rhs_(make_vector(grid)),
      solution_(make_vector(grid)),
      first_shift_(laplacian.shift),
      prepared_shift_(laplacian.shift),
      row_(1, grid.cells(Axis::x)) {
  check_petsc(KSPCreate(grid.comm().get(), ksp_.receive()));
  check_petsc(KSPSetOptionsPrefix(ksp_.get(), prefix_.c_str()));
  choose_solver();
  if (laplacian.capacity) set_diagonal();
  check_petsc(KSPSetUp(ksp_.get()));
}

PetscErrorCode Poisson::apply_direct_solver(PC preconditioner, Vec rhs, Vec solution) {
  try {
    Poisson* self = nullptr;
    check_petsc(PCShellGetContext(preconditioner, &self));
    const VectorValues<const double> from(rhs);
    const VectorValues<double> to(solution);
    if (self->capacitance_) {
      self->capacitance_->solve(from.data(), to.data());
    } else if (self->laplacian_.capacity) {
      self->solve_scaled(from.data(), to.data());
    } else {
      self->direct_->solve(from.data(), to.data());
    }
    return PetscErrorCode{};
  } catch (const std::exception&) {  // it must not unwind through PETSc
    return PETSC_ERR_LIB;
  }
}

/// The direct solver knows no body. Scaling it gives it the diagonal that a body makes, and
/// keeps it out of the solid cells.
void Poisson::solve_scaled(const double* rhs, double* solution) {
  scaled_.assign(rhs, rhs + grid_.cells());
  for (const auto& [cell, scale] : scales_) scaled_[cell] *= scale;
  direct_->solve(scaled_.data(), solution);
  for (const auto& [cell, scale] : scales_) solution[cell] *= scale;
}

/// Brings the matrix and the scales to the present shift.
void Poisson::set_diagonal() {
  const Mesh& mesh = grid_.mesh();
  const Box& block = grid_.block();
  const bool is_first = diagonal_.get() == nullptr;
  if (is_first) {
    diagonal_ = make_vector(grid_);
    check_petsc(MatGetDiagonal(matrix_.get(), diagonal_.get()));
  }
  {
    const VectorValues<const double> first(diagonal_.get());
    const VectorValues<double> now(residual_.get());
    for (int j = block.y.begin; is_first && j < block.y.end; ++j) {
      for (int i = block.x.begin; i < block.x.end; ++i) {
        const double area = mesh.x.width(i) * mesh.y.width(j);
        const double plain =
            laplacian_.x.diagonal(i) * mesh.y.width(j) + laplacian_.y.diagonal(j) * mesh.x.width(i);
        const double storage = storage_of(mesh, laplacian_, i, j);
        const bool is_idle = laplacian_.capacity_of(i, j) == 0;
        const bool differs = storage != area || abs(first.data()[storages_.size()] -
                                                    first_shift_ * area - plain) > 1e-3 * plain;
        if (laplacian_.capacity && (is_idle || differs))
          changed_.push_back({storages_.size(), is_idle ? 0 : plain, is_idle ? 0 : area});
        storages_.push_back(storage);
      }
    }
    for (std::size_t k = 0; k < storages_.size(); ++k)
      now.data()[k] = first.data()[k] + (laplacian_.shift - first_shift_) * storages_[k];
    scales_.clear();
    for (const auto [cell, plain, area] : changed_)
      scales_.emplace_back(cell, sqrt((plain + laplacian_.shift * area) / now.data()[cell]));
  }
  check_petsc(MatDiagonalSet(matrix_.get(), residual_.get(), INSERT_VALUES));
}

void Poisson::choose_solver() {
  const auto option = [&](const std::string& name, const std::string& otherwise) {
    return petsc_option(prefix_, name, otherwise);
  };
  std::string type = option("pc_type", PCSHELL);
  // The direct solver is a poor guide to a pressure that bodies cut apart.
  const std::size_t seals = laplacian_.seals.size();
  if (type == PCSHELL && laplacian_.shift == 0 && seals > Capacitance::most_seals &&
      std::ranges::any_of(laplacian_.seals, &Laplacian::Seal::joins_cells))
    type = algebraic_multigrid;
  if (type == PCSHELL) direct_ = DirectSolver::create(grid_, laplacian_);
  if (type == PCSHELL && !direct_) type = algebraic_multigrid;
  // A shift changes too often for a capacitance matrix, and keeps the iterations few.
  if (direct_ && seals > 0 && seals <= Capacitance::most_seals && laplacian_.shift == 0)
    capacitance_.emplace(grid_, laplacian_, *direct_);
  const bool is_exact = direct_ && (seals == 0 || capacitance_);
  const std::string method = option("ksp_type", is_exact ? KSPPREONLY : KSPCG);

  if (is_exact && method == KSPPREONLY) {  // nothing will multiply by the matrix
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
  const double usual =
      direct_ && !is_exact && !laplacian_.capacity ? tolerance_with_direct : default_tolerance;
  check_petsc(KSPSetTolerances(ksp, laplacian_.tolerance.value_or(usual), PETSC_DEFAULT,
                               PETSC_DEFAULT, default_iterations));
  // The residual is the divergence that is left, so measure that where the method can.
  if (method == KSPCG) check_petsc(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  takes_guess_ = method != KSPPREONLY;
  check_petsc(KSPSetInitialGuessNonzero(ksp, takes_guess_ ? PETSC_TRUE : PETSC_FALSE));

  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(ksp, &preconditioner));
  check_petsc(PCSetType(preconditioner, type.c_str()));
  if (direct_) {
    check_petsc(PCShellSetName(preconditioner, "fast direct solver"));
    check_petsc(PCShellSetContext(preconditioner, this));
    check_petsc(PCShellSetApply(preconditioner, apply_direct_solver));
  }
  if (type == PCMG) configure_multigrid(preconditioner);
  // A factorisation of the singular matrix would stop at its last pivot.
  check_petsc(PCFactorSetShiftType(preconditioner, MAT_SHIFT_NONZERO));
  // BoomerAMG's would amplify round-off on the coarsest grid until CG breaks down, so relax there.
  const std::string coarse = "pc_hypre_boomeramg_relax_type_coarse";
  if (type == PCHYPRE && option("pc_hypre_type", "boomeramg") == "boomeramg") {
    check_petsc(PetscOptionsSetValue(nullptr, fmt::format("-{}{}", prefix_, coarse).c_str(),
                                     option(coarse, "symmetric-SOR/Jacobi").c_str()));
  }
  check_petsc(KSPSetFromOptions(ksp));
  if (is_exact && !takes_guess_ && ksp->numbermonitors == 0) {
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

void Poisson::set_shift(double shift) {
  if (std::exchange(laplacian_.shift, shift) == shift) return;
  const Profile::Scope timed(profile_, Phase::poisson);
  if (direct_) direct_->set_shift(shift);
  if (residual_.get() == nullptr) return;

  set_diagonal();
  // BoomerAMG is costly to set up, and serves a nearby shift as well. GAMG's smoothers do not.
  const bool is_near =
      takes_guess_ &&
      petsc_option(prefix_, "pc_type", direct_ ? PCSHELL : algebraic_multigrid) == PCHYPRE &&
      shift < 3 * prepared_shift_ && prepared_shift_ < 3 * shift;
  check_petsc(KSPSetReusePreconditioner(ksp_.get(), is_near ? PETSC_TRUE : PETSC_FALSE));
  if (!is_near) prepared_shift_ = shift;
}

void Poisson::set_rhs(const RightHandSide& rhs, std::span<const PointSource> sources) {
  const std::ptrdiff_t width = grid_.cells(Axis::x);
  const VectorValues<double> values(rhs_.get());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    rhs(j, row_[0][0]);
    std::copy_n(row_[0][0], width, values.data() + j * width);
  }
  for (const auto [cell, amount] : sources) values.data()[cell.y * width + cell.x] += amount;
}

int Poisson::run() {
  check_petsc(KSPSolve(ksp_.get(), rhs_.get(), solution_.get()));
  PetscInt iterations = 0;
  check_petsc(KSPGetIterationNumber(ksp_.get(), &iterations));
  if (residual_.get() != nullptr) check_convergence(static_cast<int>(iterations));
  return static_cast<int>(iterations);
}

int Poisson::solve(const RightHandSide& rhs, const Field& guess, Field& solution, int variable,
                   std::span<const PointSource> sources) {
  set_rhs(rhs, sources);
  const Profile::Scope timed(profile_, Phase::poisson);
  if (takes_guess_) start_from(guess, variable);
  const int iterations = run();
  const std::ptrdiff_t width = grid_.cells(Axis::x);
  const VectorValues<const double> values(solution_.get());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    std::copy_n(values.data() + j * width, width, solution[j][variable]);
  }
  return iterations;
}

void Poisson::add_solution(const RightHandSide& rhs, Field& field, int variable) {
  set_rhs(rhs, {});
  const Profile::Scope timed(profile_, Phase::poisson);
  if (takes_guess_) check_petsc(VecZeroEntries(solution_.get()));
  run();
  const std::ptrdiff_t width = grid_.cells(Axis::x);
  const VectorValues<const double> values(solution_.get());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    double* run = field[j][variable];
    std::transform(run, run + width, values.data() + j * width, run, std::plus());
  }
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
      "the {} solve did not converge: {} after {} iterations, with residual {:.3e} ({:.3e} of "
      "the right-hand side); check the -{} options",
      laplacian_.shift > 0 ? "diffusion" : "Poisson", name, iterations, residual, residual / size,
      prefix_);
}

}  // namespace slipline
