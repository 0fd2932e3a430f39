/// Stepping in time, for any discretisation in space.
///
/// StepControl proposes the length of a step. The Integrator, which holds the state, takes the step
/// as one or more Stages, and hands each to the Solver. The Solver writes the new state, and adds
/// its wave speeds, totals and failures to this rank's Report. Reductions combines those of all
/// ranks in one call. From the combined Report, StepControl judges whether the step was too long,
/// and finds the next length. The TimeLoop in src/run drives this cycle.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "expr/cell_evaluator.hpp"
#include "mesh/bottleneck.hpp"
#include "mesh/driver.hpp"
#include "mesh/field.hpp"
#include "numerics/time/rank_report.hpp"
#include "physics/boundaries/boundaries.hpp"

namespace slipline {

/// One forward Euler step and a convex combination, the unit of every SSP integrator:
///
///   out = (1 - weight) base + weight (in + dt L(in, time)).
///
/// `out` may be `in`; `base` is neither, and is null when the weight is 1.
struct Stage {
  Field& in;
  const Field* base;
  Field& out;
  double weight;
  double dt;
  double time;
  double out_time;  ///< the time that `out` stands for
  bool last;        ///< `out` is the step's result, to be measured in full
  /// The step failed before: give up accuracy where positivity needs it.
  bool guard_positivity = false;
  /// `in` and `out` are the two fields of the step before, and only stages have changed their
  /// cells.
  bool reuses_output = false;
  int number = 0;  ///< within a Runge-Kutta step
  /// The fluxes of the terms that the solver takes implicitly are left out.
  bool leaves_implicit = false;

  /// The same stage, from what `out` holds.
  Stage in_place() const {
    return {out,    base,           out,  weight,           dt,
            time,   out_time,       last, guard_positivity, reuses_output,
            number, leaves_implicit};
  }
};

/// New primitive values of one of the advanced variables, on this rank's cells, row by row.
struct NewValues {
  int variable;
  std::vector<double> values;
};

/// A discretisation in space, as the time loop and the output see it. Every call is collective.
/// It registers its totals and speeds with the Reductions. Failures of single cells go into the
/// report, so that no rank leaves a step early.
class Solver {
 public:
  virtual ~Solver() = default;

  /// The variables of a state.
  virtual int state_size() const = 0;

  /// Sets `state` at time 0 from the fields of `[initial]`.
  virtual void initialize(Field& state, const CellFunction& initial) = 0;

  /// In place of initialize: `state` comes from a checkpoint.
  virtual void restore(const Field& /*state*/) {}

  /// Puts `changes` into the fluid cells of `state`, which is at `time`, and treats the result as
  /// initial data. The other primitive variables keep their values.
  virtual void assign(Field& state, double time, std::span<const NewValues> changes) = 0;

  /// Whether a guarded Stage may succeed where a plain one failed.
  virtual bool can_repair() const { return false; }

  virtual void apply(const Stage& stage, RankReport& report) = 0;

  /// Measures a state that no stage has.
  virtual void measure(Field& state, double time, RankReport& report) = 0;

  /// The CFL number of a step dt from the state of `report` is dt times this.
  virtual double rate(const Report& report) const = 0;
  /// As Term::forcing_rate. The step is cfl over the greater of the two.
  virtual double forcing_rate(const Report& /*report*/) const { return 0; }
  /// The rate of the diffusion that the solver can take implicitly. It is a part of `rate` only
  /// while it does not.
  virtual double constant_diffusion_rate() const { return 0; }
  /// Not collective: what sets those rates on this rank.
  virtual Bottleneck bottleneck(const Field& state, const Report& report) = 0;

  /// The name of a scalar that a step between two reports has taken out of its bounds, or null.
  virtual const char* overshoot(const Report& /*before*/, const Report& /*after*/) const {
    return nullptr;
  }
  /// Whether a source or gravity acts.
  virtual bool is_forced() const = 0;
  /// The given data that change with time.
  virtual std::vector<Driver> drivers() = 0;

  /// The steps that one Stage takes, each of an equal part of its dt.
  virtual int steps_at_once() const { return 1; }

  /// Whether it may leave out cells that cannot change. Only then can its work move, and only then
  /// are the next two called.
  virtual bool skips_cells() const { return false; }
  /// Not collective: the local cells that the latest stage swept.
  virtual std::vector<Box> swept_cells() const { return {}; }
  /// The edges of the grid's blocks have moved. Ask for its drivers again.
  virtual void follow_grid() {}

  // What is read of a state.

  /// Takes a run for each of some fields, in some cells.
  using FieldVisit = std::function<void(Span cells, FieldRuns runs)>;

  /// The variables that are advanced in time. They are the first of a state.
  virtual const System& advanced() const = 0;
  /// Fills the ghost cells, which `outflow` needs, and so do the fields that are gradients.
  virtual void fill_ghosts(Field& /*state*/, double /*time*/) {}
  /// Shows the fields `names` in all of this rank's cells.
  virtual void read(Field& state, double time, const Names& names, const FieldVisit& visit) = 0;
  /// This rank's part of the rate at which each advanced variable leaves through a
  /// side, by the scheme's own fluxes. The pressure of incompressible flow is not among those.
  virtual std::vector<Total<double>> outflow(Field& state, double time, SidePlace side) = 0;
};

}  // namespace slipline
