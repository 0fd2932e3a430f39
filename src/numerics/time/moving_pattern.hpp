#pragma once

#include <optional>

#include "numerics/time/schedule.hpp"
#include "physics/forcing.hpp"

namespace slipline {

/// The edge of a moving shape makes some point of a Forcing jump or bend in every step, however
/// short. The grid places that edge only to within a cell, so a step has resolved it if it moves
/// little.
class MovingPattern {
 public:
  /// One variable at one point, by global index.
  struct Signal {
    int i;
    int j;
    std::size_t variable;
  };

  /// `forcing` has values from time 0 to `end`.
  MovingPattern(const Forcing& forcing, const Step& step, double end)
      : forcing_(forcing),
        step_(step),
        end_(end),
        values_(static_cast<std::size_t>(forcing.variables())) {}

  /// Whether such motion explains why `signal` is `value` at `time`, `distance` off a straight
  /// line.
  bool explains(Signal signal, double time, double value, double distance);

 private:
  /// The forcing at one time: at a point, and almost half a cell to each side of it.
  using Cross = std::array<CellFunction, 5>;

  double value_of(const CellFunction& function, Signal signal) const;
  Cross cross_at(double time) const;
  bool creeps(Signal signal, double between);
  bool front_passes(Signal signal, double until, double least) const;

  const Forcing& forcing_;
  Step step_;
  double end_;
  mutable std::vector<double> values_;  ///< at one point
  std::optional<std::array<Cross, 2>> ends_;
};

}  // namespace slipline
