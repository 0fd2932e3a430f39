#include "numerics/poisson/capacitance.hpp"

#include <petscsys.h>
// petscblaslapack.h needs petscsys.h first.
#include <petscblaslapack.h>

#include "base/error.hpp"

// PETSc does not declare it. LAPACK's own solve would first copy the factor.
extern "C" void PETSCBLAS(trsv, TRSV)(const char* triangle, const char* transposed,
                                      const char* unit, const PetscBLASInt* n, const double* matrix,
                                      const PetscBLASInt* pitch, double* vector,
                                      const PetscBLASInt* stride);

namespace slipline {

/// With A the separable operator, E the differences across the corrections and G their
/// conductances, the matrix is 1 / G - E' A^-1 E. A missing cell has the index -1, which no rank
/// owns.
Capacitance::Capacitance(const Communicator& comm, const Laplacian& laplacian,
                         DirectSolver& separable)
    : comm_(comm),
      separable_(separable),
      factor_(square(laplacian.corrections.size())),
      fluxes_(laplacian.corrections.size()) {
  std::vector<PerAxis<int>> cells;
  for (const Laplacian::Correction& each : laplacian.corrections)
    cells.insert(cells.end(), {{each.i, each.j}, {each.other_i, each.other_j}});
  separable.watch(cells);
  std::vector<double> values(cells.size());
  const std::size_t count = fluxes_.size();
  for (std::size_t k = 0; k < count; ++k) {
    std::ranges::fill(fluxes_, 0.0);
    fluxes_[k] = -1;
    scatter(values);
    separable.respond(values);
    gather(values);
    fluxes_[k] += 1 / laplacian.corrections[k].conductance;
    std::ranges::copy(fluxes_, &factor_[k * count]);
  }
  comm.agree([&] {
    const auto n = static_cast<PetscBLASInt>(count);
    PetscBLASInt info = 0;
    LAPACKpotrf_("L", &n, factor_.data(), &n, &info);
    if (info != 0) throw numerical_failure("the Poisson equation of these sides is singular");
  });
}

void Capacitance::gather(std::span<const double> values) {
  for (std::size_t k = 0; k < fluxes_.size(); ++k) fluxes_[k] = values[2 * k] - values[2 * k + 1];
  comm_.reduce(fluxes_, MPI_SUM);
}

void Capacitance::scatter(std::span<double> sources) const {
  for (std::size_t k = 0; k < fluxes_.size(); ++k) {
    sources[2 * k] = fluxes_[k];
    sources[2 * k + 1] = -fluxes_[k];
  }
}

void Capacitance::solve(const RightHandSide& rhs, Lines solution) {
  separable_.solve(rhs, solution, [&](std::span<double> values) {
    gather(values);
    const auto n = static_cast<PetscBLASInt>(fluxes_.size());
    const PetscBLASInt one = 1;
    for (const char* transposed : {"N", "T"})
      PETSCBLAS(trsv, TRSV)("L", transposed, "N", &n, factor_.data(), &n, fluxes_.data(), &one);
    scatter(values);
  });
}

}  // namespace slipline
