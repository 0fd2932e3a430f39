#pragma once

#include <slipline/detail/system.hpp>

#include "base/reductions.hpp"
#include "mesh/field.hpp"

namespace slipline {

/// How fast a solution still changes, for `time.steady`.
class Steadiness {
 public:
  /// For the variables of `system`, which are the first of a state.
  Steadiness(const System& system, Reductions& reductions);

  /// Adds this rank's part of a step to `report`.
  void measure(const Grid& grid, const Field& before, const Field& after, Report& report) const;

  /// The greatest change of any variable in the measured step, divided by dt and by the variable's
  /// greatest size.
  double change_rate(const Report& report, double dt) const;

 private:
  const System& system_;
  std::vector<Slot> changes_;
  std::vector<Slot> sizes_;
};

}  // namespace slipline
