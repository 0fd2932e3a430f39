#pragma once

#include <vector>

namespace slipline {

struct Step {
  double from;
  double dt;
  double to;          ///< from + dt, but exactly the target when the step lands on one
  double wanted = 0;  ///< the length that it would have with no target
};

/// The next step from `time` towards `target`, of at most `dt`. The last two steps before the
/// target share what is left, so that neither is a sliver.
Step plan_step(double time, double dt, double target);

/// Whether two times differ by rounding alone, as 3 * 0.1 and 0.3 do. A step from one to the other
/// would be all round-off, and so would the pressure that a projection finds in it.
bool is_same_time(double first, double second);

/// 0, the multiples of `interval`, and `end`.
std::vector<double> regular_times(double interval, double end);

}  // namespace slipline
