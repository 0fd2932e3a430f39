#include "numerics/poisson/capacitance.hpp"

#include <petscsys.h>
// petscblaslapack.h needs petscsys.h first.
#include <petscblaslapack.h>

#include "base/error.hpp"

namespace slipline {

/// With A the separable operator, E the differences across the corrections and G their
/// conductances, the matrix is 1 / G - E' A^-1 E.
Capacitance::Capacitance(const Grid& grid, const Laplacian& laplacian, DirectSolver& separable)
    : grid_(grid),
      separable_(separable),
      factor_(square(laplacian.corrections.size())),
      fluxes_(laplacian.corrections.size()),
      sources_(grid.cells()) {
  const Box& block = grid.block();
  const auto place = [&](int i, int j) -> std::optional<std::size_t> {
    if (!block.x.contains(i) || !block.y.contains(j)) return std::nullopt;
    return std::int64_t{j - block.y.begin} * block.x.size() + i - block.x.begin;
  };
  for (const Laplacian::Correction& correction : laplacian.corrections)
    cells_.push_back(
        {place(correction.i, correction.j), place(correction.other_i, correction.other_j)});
  std::vector<double> response(grid.cells());
  const std::size_t count = cells_.size();
  for (std::size_t k = 0; k < count; ++k) {
    std::ranges::fill(sources_, 0.0);
    add_source(k, -1);
    separable.solve(sources_.data(), response.data());
    gather(response.data(), std::span(factor_).subspan(k * count, count));
    factor_[k * count + k] += 1 / laplacian.corrections[k].conductance;
  }
  grid.comm().agree([&] {
    const auto n = static_cast<PetscBLASInt>(count);
    PetscBLASInt info = 0;
    LAPACKpotrf_("L", &n, factor_.data(), &n, &info);
    if (info != 0) throw numerical_failure("the Poisson equation of these sides is singular");
  });
}

void Capacitance::add_source(std::size_t correction, double amount) {
  if (const std::optional<std::size_t> first = cells_[correction][0]) sources_[*first] += amount;
  if (const std::optional<std::size_t> second = cells_[correction][1]) sources_[*second] -= amount;
}

void Capacitance::gather(const double* cells, std::span<double> differences) const {
  auto value = differences.begin();
  const auto at = [&](std::optional<std::size_t> cell) { return cell ? cells[*cell] : 0; };
  for (const auto& [first, second] : cells_) *value++ = at(first) - at(second);
  grid_.comm().reduce(differences, MPI_SUM);
}

void Capacitance::solve(const double* rhs, double* solution) {
  separable_.solve(rhs, solution);
  gather(solution, fluxes_);
  const auto n = static_cast<PetscBLASInt>(fluxes_.size());
  const PetscBLASInt one = 1;
  PetscBLASInt info = 0;
  LAPACKpotrs_("L", &n, &one, factor_.data(), &n, fluxes_.data(), &n, &info);

  std::copy_n(rhs, sources_.size(), sources_.begin());
  for (std::size_t k = 0; k < fluxes_.size(); ++k) add_source(k, fluxes_[k]);
  separable_.solve(sources_.data(), solution);
}

}  // namespace slipline
