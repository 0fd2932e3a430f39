#pragma once

#include <limits>
#include <string>

namespace slipline {

/// The numbers that a key admits.
struct Bounds {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool lowest_excluded = false;
  bool highest_excluded = false;

  bool admit(double value) const;
  /// As "at least 1 and below 2", or nothing if there are none.
  std::string describe() const;
};

inline Bounds at_least(double lowest) {
  return {.lowest = lowest};
}
inline Bounds above(double lowest) {
  return {.lowest = lowest, .lowest_excluded = true};
}

}  // namespace slipline
