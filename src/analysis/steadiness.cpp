#include "analysis/steadiness.hpp"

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

/// The components of a velocity share their size, or one that is zero but for rounding would never
/// settle. Gas at rest has no momentum at all, so that has at least a thousandth of sqrt(rho E).
double Steadiness::change_rate(const Report& report, double dt) const {
  const std::vector<Variable>& variables = system_.variables();
  const auto last_of_flow = static_cast<std::size_t>(system_.flow().size() - 1);
  double velocity = system_.has_density() && variables[last_of_flow].role == Role::positive
                        ? 1e-3 * sqrt(report[sizes_.front()]) * sqrt(report[sizes_[last_of_flow]])
                        : 0;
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
