#include "numerics/time/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace slipline {
namespace {

/// Times this close, relative to a step or an interval, differ by accumulated rounding alone.
constexpr double rounding = 1e-7;

}  // namespace

Step plan_step(double time, double dt, double target) {
  const double left = target - time;
  if (left <= dt * (1 + rounding)) return {time, left, target, dt};
  const double length = left < dt * (2 - rounding) ? 0.5 * left : dt;
  return {time, length, time + length, dt};
}

bool is_same_time(double first, double second) {
  return std::abs(first - second) <= 1e-12 * std::min(first, second);
}

std::vector<double> regular_times(double interval, double end) {
  std::vector<double> times{0};
  for (int k = 1; (k + rounding) * interval < end; ++k) {
    // 3 * 0.1 is not 0.3; fifteen digits give the number that the user meant.
    times.push_back(std::strtod(fmt::format("{:.15g}", k * interval).c_str(), nullptr));
    if (std::abs(times.back() - k * interval) > 3e-16 * times.back()) times.back() = k * interval;
  }
  if (end > 0) times.push_back(end);
  return times;
}

}  // namespace slipline
