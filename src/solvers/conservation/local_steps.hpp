#pragma once

#include "mesh/row_ring.hpp"
#include "numerics/time/solver.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// Lets each cell of a gas take the longest step that is stable for it, so that a disturbance
/// crosses a cell in each step however wide that is (Jameson, Schmidt and Turkel 1981). The way to
/// a steady state then means nothing, but the state is the same, since there no cell changes.
class LocalSteps {
 public:
  explicit LocalSteps(const SolverContext& context);

  /// The parts of the rates of the coming step, over the whole grid.
  struct Rates {
    StepRates all;
    double waves;
    double diffusion;
  };
  void set_rates(const Rates& rates) { rates_ = rates; }

  /// Finds the factors for a step from `state`, which needs ghost cells. `geometry(j)` has the
  /// inverse widths that the method's stability depends on.
  void find_factors(const Field& state, const std::function<RowGeometry(int j)>& geometry);
  /// How many times longer than the run's step each cell's own is.
  const Field& factors() const { return factors_; }

  /// Keeps what `cells` would be if the stage had no length. Call it before they are written.
  void hold(const Stage& stage, Span cells);
  /// Lengthens the change that the stage has since made to `cells`.
  void lengthen(const Stage& stage, Span cells) const;

 private:
  /// Row j of the greatest wave speeds along x and y.
  ConstRow speeds(const Field& state, int j);

  const Grid& grid_;
  const GasRows& gas_;
  int variables_;
  Rates rates_{};
  Field factors_;
  RowRing speeds_;
  RowBuffer held_;
};

}  // namespace slipline
