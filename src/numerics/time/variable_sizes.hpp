#pragma once

#include "physics/accuracy.hpp"

namespace slipline {

/// The values that a primitive variable takes in the fluid.
struct Extent {
  Variable variable;
  double low;
  double high;
  /// The rate at which rounding in a balance of forces may change it.
  double noise = 0;
};

/// The sizes that errors and changes are measured by: the range of each variable over the grid and
/// over time. Neither the units nor the origin of a variable change what that says.
class VariableSizes {
 public:
  /// Takes in the extents of a state. The extremes so far first close in on them by the share
  /// `fading`.
  void include(const std::vector<Extent>& extents, double fading = 0);

  /// The size of each variable. The components of a velocity share one, or a component that is zero
  /// but for rounding would set the pace. No size is below `least_share` of a magnitude.
  std::vector<double> sizes(double least_share) const;
  Accuracy accuracy(double tolerance) const;

  /// Calls `visit(name, number)` for all that a checkpoint must keep.
  template <class Visit>
  void each_number(Visit visit) {
    for (Extent& each : so_far_) {
      visit(each.variable.primitive + std::string(".low"), each.low);
      visit(each.variable.primitive + std::string(".high"), each.high);
    }
  }

 private:
  std::vector<Extent> so_far_;
  std::vector<Extent> latest_;
};

}  // namespace slipline
