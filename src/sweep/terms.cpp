#include "sweep/terms.hpp"

#include <algorithm>

namespace slipline {

Terms::Terms(const Grid& grid, int variables, List terms)
    : terms_(std::move(terms)),
      variables_(variables),
      drive_(!std::ranges::all_of(terms_, &Term::keeps_still)),
      rates_(drive_ ? variables : 0, grid.cells(Axis::x)) {}

double Terms::added_rate() const {
  double sum = 0;
  for (const auto& term : terms_) sum += term->added_rate();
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

ConstRow Terms::rates(const Field& state, Span cells, Moment moment, RankReport& report) {
  const Row sum = rates_[0];
  for (int v = 0; v < variables_; ++v) std::fill_n(sum[v], round_up(cells.n, lanes), 0.0);
  report.watch([&] {
    for (const auto& term : terms_) term->add_rates(state[cells.j] + cells.i, cells, moment, sum);
  });
  return sum;
}

void Terms::act_alone(const Field& in, Field& out, Span cells, Moment moment, RankReport& report) {
  add(in, out, cells, moment.length, rates(in, cells, moment, report));
}

void Terms::add(const Field& in, Field& out, Span cells, double factor, ConstRow rates) const {
  for (int v = 0; v < variables_; ++v) {
    const double* from = in[cells.j][v] + cells.i;
    const double* rate = rates[v];
    double* to = out[cells.j][v] + cells.i;
    for_each_batch(cells.n, [&](int i, auto inside) {
      store(to + i, inside(load(from + i) + factor * load(rate + i), load(to + i)));
    });
  }
}

}  // namespace slipline
