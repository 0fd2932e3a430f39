#pragma once

#include "expr/cell_evaluator.hpp"
#include "solvers/context.hpp"
#include "solvers/incompressible/state_layout.hpp"

namespace slipline {

/// Keeps `equations.mean_velocity` by a uniform force, the drive. That is the mean gradient which a
/// periodic pressure lacks, so it is treated as the pressure is: the old drive acts in a stage, and
/// after the projection a change of the drive makes up what the mean lacks. A state holds the drive
/// along x and y as two uniform variables after the pressure.
class MeanFlow {
 public:
  /// Collective. `response(axis)` is the state that a unit impulse along the axis makes of a fluid
  /// at rest, projected.
  MeanFlow(const SolverContext& context, StateLayout layout,
           const std::function<Field(Axis)>& response);

  /// Collective. Finds the weights and the responses, for the bodies as they are.
  void follow_bodies(const std::function<Field(Axis)>& response);

  PerAxis<double> drive_in(const Field& state) const {
    return {*state[0][layout_.drive(Axis::x)], *state[0][layout_.drive(Axis::y)]};
  }
  void set_drive(Field& state, PerAxis<double> drive) const;

  /// Collective. The uniform impulse that would take the mean velocity of `state` to `wanted`.
  PerAxis<double> impulse_for(const Field& state, PerAxis<double> wanted) const;
  /// Collective. Gives `state` the mean velocity of `time`, and returns the impulse that this took.
  /// The pressure takes part if the impulse lasts for a `duration` above 0.
  PerAxis<double> keep(Field& state, double time, double duration = 0);

  /// Adds the columns of the history.
  void measure(PerAxis<double> drive, Report& report) const;

 private:
  PerAxis<double> mean_of(const Field& state) const;

  const Grid& grid_;
  StateLayout layout_;
  CellEvaluator wanted_;
  Field weights_;  ///< of the cells in the mean
  PerAxis<Field> responses_;
  PerAxis<PerAxis<double>> mobility_{{1, 0}, {0, 1}};  ///< the mean of each response
  PerAxis<Slot> columns_;
};

}  // namespace slipline
