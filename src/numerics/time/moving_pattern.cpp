#include "numerics/time/moving_pattern.hpp"

#include <algorithm>

namespace slipline {

double MovingPattern::value_of(const CellFunction& function, Signal signal) const {
  function(signal.i, signal.j, values_.data());
  return values_.at(signal.variable);
}

bool MovingPattern::explains(Signal signal, double time, double value, double distance) {
  return creeps(signal, value) || front_passes(signal, time, 0.25 * distance) ||
         front_passes(signal, step_.to, 0.25 * distance);
}

MovingPattern::Cross MovingPattern::cross_at(double time) const {
  constexpr double arm = 0.45;
  return {forcing_.at(time, {0, 0}), forcing_.at(time, {-arm, 0}), forcing_.at(time, {arm, 0}),
          forcing_.at(time, {0, -arm}), forcing_.at(time, {0, arm})};
}

/// Whether the point takes only values that lie within its own cell at both ends of the step, as it
/// does under a pattern that moves by less than a cell. The margin is for a peak between the arms.
bool MovingPattern::creeps(Signal signal, double between) {
  if (!ends_) ends_ = {cross_at(step_.from), cross_at(step_.to)};
  const auto [least, most] = std::minmax(
      {between, value_of(ends_->front()[0], signal), value_of(ends_->back()[0], signal)});
  return std::ranges::all_of(*ends_, [&, least = least, most = most](const Cross& cross) {
    double low = infinity;
    double high = -infinity;
    for (const CellFunction& arm : cross) {
      const double value = value_of(arm, signal);
      low = min(low, value);
      high = max(high, value);
    }
    const double room = 0.25 * (high - low);
    return least >= low - room && most <= high + room;
  });
}

/// Whether a jump of at least `least` comes before `until`, and moves at most two cells in the
/// step. One that comes everywhere at once, as a switch does, is infinitely fast.
bool MovingPattern::front_passes(Signal signal, double until, double least) const {
  constexpr double shift = 1.0 / 32;              // of a cell
  const double passage = 0.5 * shift * step_.dt;  // of the fastest front over that distance
  const auto value = [&](double time, PerAxis<double> moved = {0, 0}) {
    return value_of(forcing_.at(time, moved), signal);
  };

  double before = step_.from;
  double after = until;
  double old_value = value(before);
  double new_value = value(after);
  for (int halvings = 0; halvings < 10; ++halvings) {
    if (abs(new_value - old_value) < least) return false;
    const double middle = 0.5 * (before + after);
    const double middle_value = value(middle);
    const bool early = abs(middle_value - old_value) > abs(new_value - middle_value);
    (early ? after : before) = middle;
    (early ? new_value : old_value) = middle_value;
  }
  const double jump = abs(new_value - old_value);
  const auto jumps_about_then = [&](PerAxis<double> moved) {
    return abs(value(min(after + passage, end_), moved) -
               value(max(before - passage, 0.0), moved)) > 0.5 * jump;
  };
  return jump >= least && jumps_about_then({0, 0}) &&
         !(jumps_about_then({shift, 0}) && jumps_about_then({0, shift}));
}

}  // namespace slipline
