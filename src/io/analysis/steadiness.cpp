#include "io/analysis/steadiness.hpp"

namespace slipline {

Steadiness::Steadiness(const System& system, Reductions& reductions) : system_(system) {
  for (int v = 0; v < system.size(); ++v) {
    changes_.push_back(reductions.add(Combine::max));
    sizes_.push_back(reductions.add(Combine::max));
  }
}

void Steadiness::measure(const Grid& grid, const Field& before, const Field& after,
                         Report& report) const {
  for (std::size_t k = 0; k < changes_.size(); ++k) {
    Batch change(0.0);
    Batch size(0.0);
    for (int j = 0, v = static_cast<int>(k); j < grid.cells(Axis::y); ++j) {
      for_each_batch(grid.cells(Axis::x),
                     [&, old = before[j][v], now = after[j][v]](int i, auto inside) {
                       change = max(change, inside(abs(load(now + i) - load(old + i)), change));
                       size = max(size, inside(abs(load(now + i)), size));
                     });
    }
    report.add(changes_[k], max_of_lanes(change));
    report.add(sizes_[k], max_of_lanes(size));
  }
}

/// The components of a velocity share one scale, or a component that is zero but for rounding would
/// never settle. Gas at rest has no momentum, so the scale is at least a thousandth of rho c.
double Steadiness::change_rate(const Report& report, double dt) const {
  const std::vector<Variable>& variables = system_.variables();
  double velocity = 0;
  if (system_.has_density() && system_.flow().size() > 2 && variables[1].is_velocity()) {
    // Gas at rest, with the greatest density and energy.
    std::array<double, max_variables> state{};
    for (std::size_t k = 0; k < variables.size(); ++k)
      state.at(k) = variables[k].is_velocity() ? 0 : report[sizes_[k]];
    system_.to_primitive(state.data(), state.data());
    velocity = 1e-3 * state[0] * system_.largest_speeds(state.data()).x;
  }
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (variables[k].is_velocity()) velocity = max(velocity, report[sizes_[k]]);
  }
  double most = 0x1p-54 / dt;  // a slower change is lost in rounding
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const double size = variables[k].is_velocity() ? velocity : report[sizes_[k]];
    if (report[changes_[k]] > 0) most = max(most, report[changes_[k]] / size / dt);
  }
  return most;
}

}  // namespace slipline
