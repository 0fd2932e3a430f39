#include "numerics/poisson/tridiagonal.hpp"

namespace slipline {
namespace {

/// A link below this share of the neighbouring links is lost in rounding.
constexpr double negligible = 0x1p-60;

}  // namespace

TridiagonalSolver::TridiagonalSolver(const AxisLaplacian& laplacian, Range slab,
                                     std::span<const double> lambdas, double gain)
    : stride_(laplacian.stride),
      cells_(static_cast<std::size_t>(slab.size())),
      per_pivots_(1, static_cast<int>(lambdas.size()), slab.size()),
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
  // The TwoPort from the lower face to the cell that is eliminated next, and in the end to the
  // upper face.
  enum Run { lower, upper, through, lambda, runs };
  const auto systems = static_cast<int>(lambdas.size());
  RowBuffer buffer(runs, systems);
  const Row ports = buffer[0];
  std::fill_n(ports[through], systems, to_lower_face);
  std::ranges::copy(lambdas, ports[lambda]);
  const Batch zero(0.0);
  for (int k = first; k < slab.size(); k += stride_) {
    const int i = slab.begin + k;
    const double link = (is_last(k) ? 2 : 1) * gain * laplacian.link(i);
    const double mass = laplacian.mass(i);
    const double leak = laplacian.wall_link(i);
    Cell& own = cells_[static_cast<std::size_t>(k)] = {chain, link};
    for (int system = 0; system < systems; system += lanes) {
      const auto port = load<runs>(ports, system);
      const Batch excess = gain * (port[lambda] * mass + leak) + port[upper];
      const Batch pivot = excess + link + port[through];
      const Batch per_pivot = select(pivot > 0, 1.0 / max(pivot, Batch(1e-300)), zero);
      const Mask reaches = port[through] > negligible * min(pivot, Batch(to_lower_face));
      const Batch share = select(reaches, port[through] * per_pivot, zero);
      store(per_pivots_[k][0] + system, per_pivot);
      store(ports[lower] + system, port[lower] + share * excess);
      store(ports[upper] + system, link * per_pivot * excess);
      store(ports[through] + system, link * share);
      if (!any(reaches)) continue;
      own.reaching.push_back(system);
      own.shares.resize(own.shares.size() + lanes);
      store(&own.shares[own.shares.size() - lanes], share);
    }
  }
  for (int system = 0; system < systems; ++system) {
    two_ports_[static_cast<std::size_t>(system) * stride_ + chain] = {
        ports[lower][system], ports[upper][system], ports[through][system]};
  }
}

template <class Visit>
void TridiagonalSolver::each_share(int k, Range systems, Visit visit) const {
  const double* shares = cell(k).shares.data();
  for (const int i : cell(k).reaching) {
    if (systems.contains(i)) visit(i, load(shares));
    shares += lanes;
  }
}

[[gnu::flatten]] void TridiagonalSolver::eliminate(int k, Range systems, RowBuffer& values,
                                                   Row ends) const {
  const auto pass_on = [&](int from, double* to) {
    const Batch link(cell(from).link);
    const double* per_pivot = per_pivots_[from][0];
    const double* source = values[from][0];
    for (int i = systems.begin; i < systems.end; i += lanes)
      store(to + i, multiply_add(link * load(per_pivot + i), load(source + i), load(to + i)));
  };
  double* here = values[k][0];
  if (k >= stride_) pass_on(k - stride_, here);
  if (is_last(k)) pass_on(k, ends[end_of(cell(k).chain, true)]);

  double* lower = ends[end_of(cell(k).chain, false)];
  each_share(k, systems, [&](int i, const Batch& share) {
    store(lower + i, multiply_add(share, load(here + i), load(lower + i)));
  });
}

[[gnu::flatten]] void TridiagonalSolver::substitute(int k, Range systems, RowBuffer& values,
                                                    ConstRow ends) const {
  const Batch link(cell(k).link);
  const double* per_pivot = per_pivots_[k][0];
  const double* next = is_last(k) ? ends[end_of(cell(k).chain, true)] : values[k + stride_][0];
  double* here = values[k][0];
  for (int i = systems.begin; i < systems.end; i += lanes)
    store(here + i, multiply_add(link, load(next + i), load(here + i)) * load(per_pivot + i));

  const double* lower = ends[end_of(cell(k).chain, false)];
  each_share(k, systems, [&](int i, const Batch& share) {
    store(here + i, multiply_add(share, load(lower + i), load(here + i)));
  });
}

}  // namespace slipline
