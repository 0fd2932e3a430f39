#include "solvers/conservation/scalar_bounds.hpp"

#include <algorithm>

namespace slipline {

ScalarBounds::ScalarBounds(const SolverContext& context) {
  const System& system = context.system;
  Reductions& reductions = context.reductions;
  if (context.scheme.limiter.limiting() == Limiting::unlimited || context.physics.drives(0) ||
      context.grid.mesh().cuts || context.stepping.is_local)
    return;
  for (int v = system.flow().size(); v < system.size(); ++v) {
    if (v == system.swirl() || context.physics.drives(v) || transfers(context.sides, v)) continue;
    for (const double sign : {1, -1}) {
      bounds_.push_back({system.variables()[v].primitive, v, sign, reductions.add(Combine::max),
                         reductions.add(Combine::max)});
    }
  }
}

void ScalarBounds::add(const CellStatistics& statistics, const Boundaries& boundaries,
                       Report& report) const {
  for (const Bound& bound : bounds_) {
    const CellStatistics::OfVariable& seen = statistics.variables[bound.variable];
    report.add(bound.in_cells, max_of_lanes(bound.sign > 0 ? seen.highest : -seen.lowest));
    report.add(bound.on_sides, boundaries.greatest_given(bound.variable, bound.sign));
  }
}

const char* ScalarBounds::overshoot(const Report& before, const Report& after) const {
  const auto allowed = [&](const Bound& bound) {
    return max(before[bound.in_cells], max(before[bound.on_sides], after[bound.on_sides]));
  };
  for (std::size_t k = 0; k < bounds_.size(); ++k) {
    const double rounding = 1e-13 * max(allowed(bounds_[k]), allowed(bounds_[k ^ 1U]));
    if (after[bounds_[k].in_cells] > allowed(bounds_[k]) + rounding) return bounds_[k].name;
  }
  return nullptr;
}

}  // namespace slipline
