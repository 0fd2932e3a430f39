#include "numerics/poisson/poisson.hpp"

#include "base/error.hpp"
#include "numerics/poisson/convergence.hpp"

namespace slipline {
PetscErrorCode Poisson::apply_direct_solver(PC preconditioner, Vec rhs, Vec solution) {
  Poisson* self = nullptr;
  if (const PetscErrorCode code = PCShellGetContext(preconditioner, &self)) return code;
  try {
    if (self->cholesky_) {
      self->cholesky_->solve(rhs, solution);
      return PetscErrorCode{};
    }
    const VectorValues<const double> from(rhs);
    const VectorValues<double> to(solution);
    self->solve_scaled(from.data(), to.data());
    return PetscErrorCode{};
  } catch (const std::exception&) {  // an exception must not unwind through PETSc
    self->failure_ = std::current_exception();
    return PETSC_ERR_LIB;
  }
}

int Poisson::solve_directly(const RightHandSide& rhs, Lines solution) {
  if (wall_iteration_) return wall_iteration_->solve(rhs, solution, wall_tolerance_);
  capacitance_ ? capacitance_->solve(rhs, solution) : direct_->solve(rhs, solution, {});
  return 1;
}

/// Where diffusion meets a body, a symmetric scaling gives the preconditioner the diagonal that
/// the body makes, and leaves the solid cells at zero.
void Poisson::solve_scaled(const double* rhs, double* solution) {
  const auto width = static_cast<std::size_t>(grid_.cells(Axis::x));
  auto next = scales_.begin();
  direct_iterations_ = solve_directly(
      [&](int j, double* row) {
        const std::size_t first = j * width;
        std::copy_n(rhs + first, width, row);
        for (; next != scales_.end() && next->first < first + width; ++next)
          row[next->first - first] *= next->second;
      },
      {solution, grid_.cells(Axis::x)});
  for (const auto& [cell, scale] : scales_) solution[cell] *= scale;
}

int Poisson::run() {
  if (bypasses_ksp_) {
    // KSPPREONLY would zero the solution first, and in newer PETSc end with a reduction.
    check_petsc(PCApply(preconditioner_, rhs_.get(), solution_.get()));
    return 1;
  }
  const PetscErrorCode code = KSPSolve(ksp_.get(), rhs_.get(), solution_.get());
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  check_petsc(code);
  PetscInt iterations = 0;
  check_petsc(KSPGetIterationNumber(ksp_.get(), &iterations));
  if (checks_convergence_)
    check_convergence(ksp_.get(),
                      laplacian_.shift > 0 ? "the diffusion solve" : "the Poisson solve");
  return wall_iteration_ ? direct_iterations_ : static_cast<int>(iterations);
}

int Poisson::solve(const RightHandSide& rhs, const Field& guess, Field& solution, int variable,
                   std::span<const PointSource> sources) {
  std::vector<PointSource> by_row(sources.begin(), sources.end());
  std::ranges::stable_sort(by_row, {}, [](const PointSource& each) { return each.cell.y; });
  auto next = by_row.begin();
  const RightHandSide in_the_plane = [&](int j, double* row) {
    rhs(j, row);
    for (; next != by_row.end() && next->cell.y == j; ++next) row[next->cell.x] += next->amount;
  };
  const RightHandSide whole = weighted(grid_, laplacian_.y, in_the_plane);
  const Profile::Scope timed(profile_, Phase::poisson);
  if (bypasses_ksp_ && direct_)
    return solve_directly(whole, {solution[0][variable], solution.stride(Axis::y)});
  set_rows(grid_, whole, row_[0][0], rhs_.get());
  if (takes_guess_) start_from(guess, variable);
  const int iterations = run();
  const std::ptrdiff_t width = grid_.cells(Axis::x);
  const VectorValues<const double> values(solution_.get());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    std::copy_n(values.data() + j * width, width, solution[j][variable]);
  }
  return iterations;
}

void Poisson::add_solution(const RightHandSide& in_the_plane, Field& field, int variable) {
  const RightHandSide rhs = weighted(grid_, laplacian_.y, in_the_plane);
  const Profile::Scope timed(profile_, Phase::poisson);
  if (bypasses_ksp_ && direct_) {
    solve_directly(rhs, {VectorValues<double>(solution_.get()).data(), grid_.cells(Axis::x)});
  } else {
    set_rows(grid_, rhs, row_[0][0], rhs_.get());
    if (takes_guess_) check_petsc(VecZeroEntries(solution_.get()));
    run();
  }
  add_rows(grid_, laplacian_.y, solution_.get(), field, variable);
}

void Poisson::read_centered(const Field& solution, int variable, std::span<double> values) const {
  const NullSpace null_space(laplacian_);
  std::array<double, 4> means{};
  const auto each_cell = [&](auto visit) {
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      const RowGeometry cells = grid_.volumes(0, j);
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
  const double per_area = null_space.dimension / grid_.mesh().volume();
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
  if (!(residual_norm(matrix_.get(), rhs_.get(), solution_.get(), residual_.get()) <
        norm_of(rhs_.get())))
    check_petsc(VecZeroEntries(solution_.get()));
}

}  // namespace slipline
