#include "numerics/time/variable_sizes.hpp"

namespace slipline {

void VariableSizes::include(const std::vector<Extent>& extents, double fading) {
  latest_ = extents;
  if (so_far_.empty()) so_far_ = extents;
  auto now = extents.begin();
  for (Extent& each : so_far_) {
    each.low = min(now->low, each.low + fading * (now->low - each.low));
    each.high = max(now->high, each.high + fading * (now->high - each.high));
    ++now;
  }
}

/// A variable that is uniform but for rounding has a share of its magnitude as its size. For a
/// density or a pressure, whose origin is not the user's to choose, that share is larger.
std::vector<double> VariableSizes::sizes(double least_share) const {
  std::vector<double> sizes;
  double velocity = 0;
  for (const auto& [variable, low, high, noise] : so_far_) {
    const double least =
        (variable.role == Role::positive || variable.role == Role::liquid_pressure ? 1e-3
                                                                                   : least_share) *
        max(abs(low), abs(high));
    sizes.push_back(max(high - low, least));
    if (variable.is_velocity()) velocity = max(velocity, sizes.back());
  }
  for (std::size_t v = 0; v < sizes.size(); ++v) {
    if (so_far_[v].variable.is_velocity()) sizes[v] = velocity;
  }
  return sizes;
}

Accuracy VariableSizes::accuracy(double tolerance) const {
  Accuracy accuracy{tolerance, sizes(1e-7)};
  const bool has_density = !latest_.empty() && latest_.front().variable.role == Role::positive;
  auto size = accuracy.sizes.begin();
  for (const Extent& each : latest_) {
    accuracy.least_sizes.push_back(each.variable.role == Role::positive ? min(*size, each.low)
                                   : has_density && is_by_mass(each.variable)
                                       ? *size * latest_.front().low
                                       : *size);
    ++size;
  }
  return accuracy;
}

}  // namespace slipline
