#include "numerics/poisson/tridiagonal.hpp"

namespace slipline {
namespace {

/// A link below this share of the neighbouring links is lost in rounding.
constexpr double negligible = 0x1p-60;

}  // namespace

TridiagonalSolver::TridiagonalSolver(const AxisLaplacian& laplacian, Range slab,
                                     std::span<const double> lambdas, double gain)
    : systems_(static_cast<int>(lambdas.size())),
      stride_(laplacian.stride),
      cells_(static_cast<std::size_t>(slab.size())),
      per_pivots_(1, systems_, slab.size()),
      two_ports_(lambdas.size() * static_cast<std::size_t>(stride_)) {
  for (int first = 0; first < std::min(stride_, slab.size()); ++first) {
    factor(laplacian, slab, first, lambdas, gain);
  }
}

/// Gaussian elimination that carries each row's excess over its links, and not its diagonal. The
/// elimination never subtracts, so the longest waves lose no digits and a singular system ends in
/// an exact 0.
void TridiagonalSolver::factor(const AxisLaplacian& laplacian, Range slab, int first,
                               std::span<const double> lambdas, double gain) {
  const int chain = (slab.begin + first) % stride_;
  // A face is half way to the next cell, so the link to the face is twice as strong.
  const double to_lower_face = 2 * gain * laplacian.link_back(slab.begin + first);
  // From the lower face to the cell that is eliminated next, and in the end to the upper face.
  std::vector<TwoPort> ports(lambdas.size(), {0, 0, to_lower_face});
  for (int k = first; k < slab.size(); k += stride_) {
    const int i = slab.begin + k;
    const double link = (is_last(k) ? 2 : 1) * gain * laplacian.link(i);
    const double width = laplacian.axis.width(i);
    const double leak = laplacian.wall_link(i);
    std::vector<double> shares;
    for (std::size_t system = 0; system < ports.size(); ++system) {
      TwoPort& port = ports[system];
      const double excess = gain * (lambdas[system] * width + leak) + port.upper;
      const double pivot = excess + link + port.through;
      const double per_pivot = pivot > 0 ? 1 / pivot : 0;
      const bool reaches = port.through > negligible * min(pivot, to_lower_face);
      const double share = reaches ? port.through * per_pivot : 0;
      per_pivots_[k][0][system] = per_pivot;
      if (reaches) {
        shares.resize(static_cast<std::size_t>(round_up(static_cast<int>(system) + 1, lanes)));
        shares[system] = share;
      }
      port = {port.lower + share * excess, link * per_pivot * excess, link * share};
    }
    cells_[static_cast<std::size_t>(k)] = {chain, link, shares};
  }
  for (std::size_t system = 0; system < ports.size(); ++system) {
    two_ports_[system * static_cast<std::size_t>(stride_) + static_cast<std::size_t>(chain)] =
        ports[system];
  }
}

[[gnu::flatten]] void TridiagonalSolver::eliminate(int k, RowBuffer& values, Row ends) const {
  const auto pass_on = [&, n = systems_](int from, double* to) {
    const double link = cell(from).link;
    const double* per_pivot = per_pivots_[from][0];
    const double* source = values[from][0];
    for (int i = 0; i < n; i += lanes) {
      store(to + i, load(to + i) + link * load(per_pivot + i) * load(source + i));
    }
  };
  double* here = values[k][0];
  if (k >= stride_) pass_on(k - stride_, here);
  if (is_last(k)) pass_on(k, ends[end_of(cell(k).chain, true)]);

  double* lower = ends[end_of(cell(k).chain, false)];
  const double* shares = cell(k).shares.data();
  for (int i = 0, n = static_cast<int>(cell(k).shares.size()); i < n; i += lanes) {
    store(lower + i, load(lower + i) + load(shares + i) * load(here + i));
  }
}

[[gnu::flatten]] void TridiagonalSolver::substitute(int k, RowBuffer& values, ConstRow ends) const {
  const double link = cell(k).link;
  const double* per_pivot = per_pivots_[k][0];
  const double* next = is_last(k) ? ends[end_of(cell(k).chain, true)] : values[k + stride_][0];
  double* here = values[k][0];
  for (int i = 0, n = systems_; i < n; i += lanes) {
    store(here + i, (load(here + i) + link * load(next + i)) * load(per_pivot + i));
  }

  const double* lower = ends[end_of(cell(k).chain, false)];
  const double* shares = cell(k).shares.data();
  for (int i = 0, n = static_cast<int>(cell(k).shares.size()); i < n; i += lanes) {
    store(here + i, load(here + i) + load(shares + i) * load(lower + i));
  }
}

}  // namespace slipline
