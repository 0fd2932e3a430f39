#include "poisson/tridiagonal.hpp"

namespace slipline {

TridiagonalSolver::TridiagonalSolver(const AxisLaplacian& laplacian,
                                     std::span<const double> eigenvalues, double gain)
    : systems_(static_cast<int>(eigenvalues.size())),
      cyclic_(laplacian.axis.periodic()),
      chains_(laplacian.chains()),
      factors_(cyclic_ ? 2 : 1, systems_, laplacian.cells()),
      inflow_(1, systems_) {
  for (int i = 0; i < laplacian.cells(); ++i) links_.push_back(gain * laplacian.link(i));
  int system = 0;
  for (const double eigenvalue : eigenvalues) {
    for (const std::vector<int>& chain : chains_)
      factor(chain, laplacian, system, eigenvalue, gain);
    ++system;
  }
}

/// Gaussian elimination that carries each row's excess over its links, and not its diagonal. It
/// never subtracts, so the longest waves lose no digits and a singular system ends in an exact 0.
void TridiagonalSolver::factor(const std::vector<int>& chain, const AxisLaplacian& laplacian,
                               int system, double eigenvalue, double gain) {
  const auto own_excess = [&](int i) {
    return gain * (eigenvalue * laplacian.axis.width(i) + laplacian.leak(i));
  };
  const int last = chain.back();
  double last_excess = own_excess(last);
  double inherited = 0;
  double to_last = links_[static_cast<std::size_t>(last)];
  for (const int i : chain) {
    if (i == last) break;
    const double link = links_[static_cast<std::size_t>(i)];
    const double excess = own_excess(i) + inherited;
    const double per_pivot = 1 / (excess + link + to_last);
    const double share = to_last * per_pivot > 1e-100 ? to_last * per_pivot : 0;  // no subnormals
    factors_[i][0][system] = per_pivot;
    if (cyclic_) factors_[i][1][system] = share;
    inherited = link * per_pivot * excess;
    last_excess += share * excess;
    to_last = link * share;
  }
  last_excess += inherited;
  factors_[last][0][system] = last_excess > 0 ? 1 / last_excess : 0;
}

void TridiagonalSolver::solve(RowBuffer& values) {
  for (const std::vector<int>& chain : chains_) {
    if (cyclic_) {
      solve<true>(chain, values);
    } else {
      solve<false>(chain, values);
    }
  }
}

template <bool cyclic>
[[gnu::flatten]] void TridiagonalSolver::solve(const std::vector<int>& chain, RowBuffer& values) {
  const int n = systems_;
  double* last = values[chain.back()][0];
  double* inflow = inflow_[0][0];
  std::fill_n(inflow, round_up(n, lanes), 0.0);
  const auto each_batch = [&](std::size_t k, auto body) {
    const ConstRow factors = factors_[chain[k]];
    const double link = links_[static_cast<std::size_t>(chain[k])];
    double* here = values[chain[k]][0];
    double* next = values[chain[k + 1]][0];
    for (int i = 0; i < n; i += lanes) body(i, factors, link, here + i, next + i);
  };

  for (std::size_t k = 0; k + 1 < chain.size(); ++k) {
    each_batch(k, [=](int i, ConstRow factors, double link, double* here, double* next) {
      const Batch b = load(here);
      store(next, load(next) + link * load(factors[0] + i) * b);
      if constexpr (cyclic) store(inflow + i, load(inflow + i) + load(factors[1] + i) * b);
    });
  }
  for (int i = 0; i < n; i += lanes) {
    store(last + i, (load(last + i) + load(inflow + i)) * load(factors_[chain.back()][0] + i));
  }
  for (std::size_t k = chain.size() - 1; k-- > 0;) {
    each_batch(k, [=](int i, ConstRow factors, double link, double* here, double* next) {
      Batch u = (load(here) + link * load(next)) * load(factors[0] + i);
      if constexpr (cyclic) u += load(factors[1] + i) * load(last + i);
      store(here, u);
    });
  }
}

}  // namespace slipline
