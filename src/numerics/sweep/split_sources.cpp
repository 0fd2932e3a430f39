// The sources on their own, for a method that splits them from its fluxes.
#include "numerics/sweep/terms.hpp"

namespace slipline {

void Terms::integrate(Field& state, Span cells, TimeInterval interval, RankReport& report) {
  integrated_->integrate(state[cells.j] + cells.i, cells, interval, accuracy_, report);
}

void Terms::advance_sources(const Field& in, Field& out, Span cells, TimeInterval interval,
                            RankReport& report) {
  const Row q = out[cells.j] + cells.i;
  for (int v = 0; v < variables_ && &in != &out; ++v)
    std::copy_n(in[cells.j][v] + cells.i, cells.n, q[v]);
  if (integrated_ == nullptr) return advance_by_stage_sources(q, cells, interval, report);
  const double half = 0.5 * interval.length;
  advance_by_stage_sources(q, cells, {interval.from, half}, report);
  integrate(out, cells, interval, report);
  advance_by_stage_sources(q, cells, {interval.from + half, half}, report);
}

/// Sources that depend on the state take the midpoint rule, which is second order.
void Terms::advance_by_stage_sources(Row q, Span cells, TimeInterval interval, RankReport& report) {
  if (!have_stage_sources()) return;
  if (!need_middle_state_)
    return add(q, cells.n, interval.length, sources(q, cells, interval, report));
  const double half = 0.5 * interval.length;
  copy(q, middle_[0], variables_, cells.n);
  add(middle_[0], cells.n, half, sources(q, cells, {interval.from}, report));
  add(q, cells.n, interval.length, sources(middle_[0], cells, {interval.from + half}, report));
}

}  // namespace slipline
