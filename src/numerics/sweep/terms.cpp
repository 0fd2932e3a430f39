#include "numerics/sweep/terms.hpp"

#include <algorithm>

namespace slipline {

Terms::Terms(const Grid& grid, int variables, List terms, Reductions& reductions)
    : terms_(std::move(terms)),
      variables_(variables),
      have_fluxes_(std::ranges::any_of(terms_, &Term::has_fluxes)),
      need_middle_state_(std::ranges::any_of(terms_, &Term::needs_middle_state)) {
  for (int v = 0; v < variables; ++v) {
    const auto drives = [v](const auto& term) { return std::ranges::count(term->driven(), v) > 0; };
    if (std::ranges::any_of(terms_, drives)) driven_.push_back(v);
  }
  if (have_fluxes_) diffusive_rate_ = reductions.add(Combine::max);
  rates_ = RowBuffer(drive() ? variables : 0, grid.cells(Axis::x));
  middle_ = RowBuffer(need_middle_state_ ? variables : 0, grid.cells(Axis::x));
}

bool Terms::measure_sides() const {
  return std::ranges::any_of(terms_, &Term::measures_sides);
}

/// Each variable diffuses by one term, so the fastest counts and not their sum.
void Terms::conclude(const Field& state, double time, CellStatistics& statistics,
                     RankReport& report) const {
  if (!have_fluxes_) return;
  for (const auto& term : terms_) term->measure_sides(state, time, statistics, report);
  report.add(diffusive_rate_, max_of_lanes(statistics.diffusive_rate));
  for (const auto& term : terms_) report.add(diffusive_rate_, term->diffusive_rate());
}

double Terms::added_rate(const Report& report) const {
  double sum = have_fluxes_ ? report[diffusive_rate_] : 0;
  for (const auto& term : terms_) sum += term->stiffness(report);
  return sum;
}

double Terms::forcing_rate(const Report& report) const {
  double most = 0;
  for (const auto& term : terms_) most = max(most, term->forcing_rate(report));
  return most;
}

Bottleneck Terms::bottleneck(const Report& report) const {
  Bottleneck fastest;
  for (const auto& term : terms_) fastest.raise_to(term->bottleneck(report));
  return fastest;
}

std::vector<Driver> Terms::drivers(std::vector<Driver> others) const {
  for (const auto& term : terms_) {
    if (std::optional<Driver> driver = term->driver()) others.push_back(std::move(*driver));
  }
  return others;
}

ConstRow Terms::rates(ConstRow q, Span cells, Moment moment, RankReport& report) {
  const Row sum = rates_[0];
  for (const int v : driven_) std::fill_n(sum[v], round_up(cells.n, lanes), 0.0);
  for (const auto& term : terms_) term->add_rates(q, cells, moment, sum, report);
  return sum;
}

/// Rates that depend on the state take the midpoint rule, which is second order.
void Terms::act_alone(const Field& in, Field& out, Span cells, Moment moment, RankReport& report) {
  const Row q = out[cells.j] + cells.i;
  for (int v = 0; v < variables_ && &in != &out; ++v)
    std::copy_n(in[cells.j][v] + cells.i, cells.n, q[v]);
  if (!need_middle_state_) return add(q, cells.n, moment.length, rates(q, cells, moment, report));
  const double half = 0.5 * moment.length;
  copy(q, middle_[0], variables_, cells.n);
  add(middle_[0], cells.n, half, rates(q, cells, {moment.from}, report));
  add(q, cells.n, moment.length, rates(middle_[0], cells, {moment.from + half}, report));
}

void Terms::add(Field& state, Span cells, double factor, ConstRow rates) const {
  add(state[cells.j] + cells.i, cells.n, factor, rates);
}

void Terms::add(Row q, int n, double factor, ConstRow rates) const {
  for (const int v : driven_) {
    for_each_batch(n, [factor, run = q[v], rate = rates[v]](int i, auto inside) {
      store(run + i, inside(load(run + i) + factor * load(rate + i), load(run + i)));
    });
  }
}

}  // namespace slipline
