// How a Poisson chooses and sets up its KSP, at first and for each new shift.
#include <petscdmda.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "numerics/poisson/layout.hpp"
#include "numerics/poisson/poisson.hpp"

namespace slipline {
namespace {

constexpr double default_tolerance = 1e-10;
/// With the direct solver as the preconditioner, each digit costs only an iteration or two.
constexpr double tolerance_with_direct = 1e-13;
constexpr PetscInt default_iterations = 5000;

/// The value of -<prefix><name>, or `otherwise`.
std::string petsc_option(const std::string& prefix, const std::string& name,
                         const std::string& otherwise) {
  std::array<char, 256> value{};
  PetscBool set = PETSC_FALSE;
  check_petsc(PetscOptionsGetString(nullptr, prefix.c_str(), ("-" + name).c_str(), value.data(),
                                    value.size(), &set));
  return set == PETSC_TRUE ? value.data() : otherwise;
}

/// Whether any PETSc option begins with -<prefix>, in upper or lower case.
bool has_options(const std::string& prefix) {
  char* all = nullptr;
  check_petsc(PetscOptionsGetAll(nullptr, &all));
  const Names words = split(all, ' ');
  check_petsc(PetscFree(all));
  return std::ranges::any_of(words, [&](const std::string& word) {
    return word.starts_with('-') && canonical(word.substr(1)).starts_with(prefix);
  });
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
      row_(1, grid.cells(Axis::x)),
      has_options_(has_options(prefix_)) {
  check_petsc(KSPCreate(grid.comm().get(), ksp_.receive()));
  check_petsc(KSPSetOptionsPrefix(ksp_.get(), prefix_.c_str()));
  choose_solver();
  if (laplacian.capacity) set_diagonal();
  check_petsc(KSPSetUp(ksp_.get()));
}

bool Poisson::recut(const Laplacian& laplacian) {
  if (has_options_ || !direct_ || (!wall_iteration_ && !laplacian_.capacity)) return false;
  const Profile::Scope timed(profile_, Phase::poisson);
  if (wall_iteration_) {
    wall_iteration_.emplace(grid_.comm(), laplacian, *direct_);
    return true;
  }
  if (plain_matrix_.get() == nullptr) {
    Laplacian plain{{laplacian.x, laplacian.y}};
    plain.shift = tiny;  // so that it has no null space
    plain_matrix_ = assemble(grid_, plain);
  }
  laplacian_.corrections = laplacian.corrections;
  laplacian_.capacity = laplacian.capacity;
  check_petsc(MatCopy(plain_matrix_.get(), matrix_.get(), SAME_NONZERO_PATTERN));
  add_corrections(grid_, laplacian_, matrix_.get());
  first_shift_ = 0;
  survey_diagonal();
  set_diagonal();
  return true;
}

void Poisson::survey_diagonal() {
  if (diagonal_.get() == nullptr) diagonal_ = make_vector(grid_);
  check_petsc(MatGetDiagonal(matrix_.get(), diagonal_.get()));
  const VectorValues<const double> first(diagonal_.get());
  const Box& block = grid_.block();
  std::vector<std::pair<double, double>> columns;
  for (int i = block.x.begin; i < block.x.end; ++i)
    columns.emplace_back(laplacian_.x.mass(i), laplacian_.x.diagonal(i));
  masses_.clear();
  scaled_cells_.clear();
  for (int j = block.y.begin; j < block.y.end; ++j) {
    const double height = laplacian_.y.mass(j);
    const double across = laplacian_.y.diagonal(j);
    int i = block.x.begin;
    for (const auto& [width, along] : columns) {
      const double area = width * height;
      const double plain = along * height + across * width;
      const double capacity = laplacian_.capacity_of(i++, j);
      const bool is_idle = capacity == 0;
      const bool differs = capacity != 1 || abs(first.data()[masses_.size()] - first_shift_ * area -
                                                plain) > 1e-3 * plain;
      if (laplacian_.capacity && differs)
        scaled_cells_.push_back({masses_.size(), is_idle ? 0 : plain, is_idle ? 0 : area});
      masses_.push_back((is_idle ? 1 : capacity) * width * height);
    }
  }
}

/// Brings the matrix and the scales to the present shift.
void Poisson::set_diagonal() {
  if (diagonal_.get() == nullptr) survey_diagonal();
  {
    const VectorValues<const double> first(diagonal_.get());
    const VectorValues<double> now(residual_.get());
    for (std::size_t k = 0; k < masses_.size(); ++k)
      now.data()[k] = first.data()[k] + (laplacian_.shift - first_shift_) * masses_[k];
    scales_.clear();
    for (const auto [cell, plain, area] : scaled_cells_)
      scales_.emplace_back(cell, sqrt((plain + laplacian_.shift * area) / now.data()[cell]));
  }
  check_petsc(MatDiagonalSet(matrix_.get(), residual_.get(), INSERT_VALUES));
}

void Poisson::choose_solver() {
  const auto option = [&](const std::string& name, const std::string& otherwise) {
    return petsc_option(prefix_, name, otherwise);
  };
  if (has_options(prefix_ + "ksp_diagonal_scale")) {
    throw bad_input(
        "-{0}ksp_diagonal_scale would give a wrong solution, since PETSc scales neither the direct "
        "solver nor the null space; -{0}pc_type jacobi scales safely",
        prefix_);
  }
  // PETSc reads this option only after a solve, so mark the option as used now.
  option("ksp_converged_reason", "");

  std::string type = option("pc_type", PCSHELL);
  // The direct solver is a poor guide to a pressure that bodies cut apart.
  const std::size_t corrections = laplacian_.corrections.size();
  // A sparse factor has some 60 numbers for each cell, and is faster than a capacitance matrix that
  // has more.
  const bool is_sparser =
      SparseCholesky::suits(grid_) &&
      square(static_cast<double>(corrections)) > 60.0 * static_cast<double>(grid_.mesh().cells());
  const bool moves = laplacian_.pocket && !has_options_;
  const bool is_cut_apart =
      laplacian_.shift == 0 && !moves &&
      (is_sparser || corrections > Capacitance::max_corrections) &&
      std::ranges::any_of(laplacian_.corrections, &Laplacian::Correction::joins_cells);
  if (type == PCSHELL && !is_cut_apart) direct_ = DirectSolver::create(grid_, laplacian_);
  if (type == PCSHELL && is_cut_apart && SparseCholesky::suits(grid_))
    cholesky_.emplace(grid_.comm(), assemble(grid_, laplacian_).get(),
                      NullSpace(laplacian_).dimension > 0);
  if (type == PCSHELL && !direct_ && !cholesky_) type = algebraic_multigrid;
  // A shift changes too often for a capacitance matrix, and keeps the iterations few.
  if (direct_ && moves) wall_iteration_.emplace(grid_.comm(), laplacian_, *direct_);
  if (direct_ && !moves && corrections > 0 && corrections <= Capacitance::max_corrections &&
      laplacian_.shift == 0)
    capacitance_.emplace(grid_.comm(), laplacian_, *direct_);
  const bool is_exact = cholesky_ || capacitance_ || wall_iteration_ ||
                        (direct_ && corrections == 0 && !laplacian_.capacity);
  const std::string method = option("ksp_type", is_exact ? KSPPREONLY : KSPCG);

  if (is_exact && !has_options_) {         // nothing will multiply by the matrix
    bypasses_ksp_ = !has_options("log_");  // -log_view counts the solves as KSPSolve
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
  // The residual is the divergence that is left, so measure the residual where the method can.
  if (method == KSPCG) check_petsc(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  takes_guess_ = method != KSPPREONLY && method != "none";  // two names of one method
  check_petsc(KSPSetInitialGuessNonzero(ksp, takes_guess_ ? PETSC_TRUE : PETSC_FALSE));

  check_petsc(KSPGetPC(ksp, &preconditioner_));
  check_petsc(PCSetType(preconditioner_, type.c_str()));
  if (type == PCSHELL) {
    check_petsc(PCShellSetName(preconditioner_, direct_ ? "fast direct solver" : "Cholesky"));
    check_petsc(PCShellSetContext(preconditioner_, this));
    check_petsc(PCShellSetApply(preconditioner_, apply_direct_solver));
    check_petsc(PCShellSetApplyTranspose(preconditioner_, apply_direct_solver));  // symmetric
  }
  if (type == PCMG) configure_multigrid();
  // A factorisation of the singular matrix would stop at its last pivot.
  check_petsc(PCFactorSetShiftType(preconditioner_, MAT_SHIFT_NONZERO));
  // GAMG would keep the eigenvalue estimates of its first set-up, which a new shift makes wrong.
  if (laplacian_.shift > 0) check_petsc(PCGAMGSetUseSAEstEig(preconditioner_, PETSC_FALSE));
  // BoomerAMG's coarsest factorisation would amplify round-off until CG breaks down, so relax.
  // Only an option can ask for that. It must not stay, or a later solver would take it for the
  // user's.
  const std::string coarse = "pc_hypre_boomeramg_relax_type_coarse";
  const std::string flag = fmt::format("-{}{}", prefix_, coarse);
  const bool relaxes = type == PCHYPRE && option("pc_hypre_type", "boomeramg") == "boomeramg" &&
                       option(coarse, "").empty();
  if (relaxes) check_petsc(PetscOptionsSetValue(nullptr, flag.c_str(), "symmetric-SOR/Jacobi"));
  check_petsc(KSPSetFromOptions(ksp));
  if (relaxes) check_petsc(PetscOptionsClearValue(nullptr, flag.c_str()));
  checks_convergence_ = takes_guess_ || !is_exact;
}

/// Geometric multigrid on the DMDA, with as many levels as every block can be halved.
void Poisson::configure_multigrid() const {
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
  check_petsc(PCMGSetLevels(preconditioner_, levels, nullptr));
  check_petsc(PCMGSetGalerkin(preconditioner_, PC_MG_GALERKIN_BOTH));
}

void Poisson::set_shift(double shift) {
  if (std::exchange(laplacian_.shift, shift) == shift) return;
  const Profile::Scope timed(profile_, Phase::poisson);
  if (direct_) direct_->set_shift(shift);
  if (!is_assembled()) return;

  set_diagonal();
  // BoomerAMG is costly to set up, and serves a nearby shift as well. GAMG's smoothers do not.
  const bool is_near =
      takes_guess_ &&
      petsc_option(prefix_, "pc_type", direct_ ? PCSHELL : algebraic_multigrid) == PCHYPRE &&
      shift < 3 * prepared_shift_ && prepared_shift_ < 3 * shift;
  check_petsc(KSPSetReusePreconditioner(ksp_.get(), is_near ? PETSC_TRUE : PETSC_FALSE));
  if (!is_near) prepared_shift_ = shift;
}

}  // namespace slipline
