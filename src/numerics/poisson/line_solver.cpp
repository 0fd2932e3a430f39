#include "numerics/poisson/line_solver.hpp"

namespace slipline {
namespace {

std::vector<double> shifted(std::vector<double> eigenvalues, double shift) {
  for (double& eigenvalue : eigenvalues) eigenvalue += shift;
  return eigenvalues;
}

}  // namespace

LineSolver::Factors::Factors(const LineSolver& solver, double new_shift)
    : shift(new_shift),
      tridiagonal(solver.laplacian_, solver.own_, shifted(solver.eigenvalues_, shift),
                  solver.gain_),
      coupling(solver.ring_, tridiagonal.two_ports()) {}

LineSolver::LineSolver(const AxisLaplacian& laplacian, Range own, SlabRing ring,
                       std::vector<double> eigenvalues, double gain, double shift)
    : laplacian_(laplacian),
      own_(own),
      ring_(std::move(ring)),
      eigenvalues_(std::move(eigenvalues)),
      gain_(gain),
      factors_(std::make_unique<Factors>(*this, shift)) {}

void LineSolver::set_shift(double shift) {
  if (factors_->shift == shift) return;
  std::swap(factors_, spare_factors_);
  if (factors_ && factors_->shift == shift) return;
  factors_.reset();
  factors_ = std::make_unique<Factors>(*this, shift);
}

void LineSolver::solve(RowBuffer& values, Range systems, int at_once, const EachRows& fill,
                       const EachRows& take) {
  const int count = own_.size();
  const Row sources = factors_->coupling.fresh_sources();
  for (int first = 0; first < count; first += at_once) {
    const Range rows{first, std::min(first + at_once, count)};
    fill(rows);
    for (int k = rows.begin; k < rows.end; ++k)
      factors_->tridiagonal.eliminate(k, systems, values, sources);
  }
  const ConstRow faces = factors_->coupling.solve();
  for (int end = count; end > 0; end -= at_once) {
    const Range rows{std::max(end - at_once, 0), end};
    for (int k = rows.end; k-- > rows.begin;)
      factors_->tridiagonal.substitute(k, systems, values, faces);
    take(rows);
  }
}

}  // namespace slipline
