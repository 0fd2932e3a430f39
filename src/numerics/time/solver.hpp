/// Stepping in time, for any discretisation in space.
///
/// StepControl proposes the length of a step. The Integrator, which holds the state, takes the step
/// as one or more Stages, and asks the Solver for the parts of each. The Solver writes the new
/// state, and adds its wave speeds, totals and failures to this rank's Report. Reductions combines
/// the reports of all ranks in one call. From the combined Report, StepControl judges whether the
/// step was too long, and finds the next length. TimeLoop::advance (app/run) drives this cycle.
#pragma once

#include <optional>
#include <span>

#include "base/named_arrays.hpp"
#include "mesh/sides.hpp"
#include "numerics/time/stage.hpp"
#include "numerics/time/variable_sizes.hpp"
#include "physics/forcing.hpp"
#include "physics/terms/term.hpp"

namespace slipline {

/// What is fixed about a solver once it is made.
struct SolverTraits {
  int state_size = 0;     ///< the variables of a state
  int steps_at_once = 1;  ///< that one Stage takes, each of an equal part of its dt
  bool has_sources = false;
  bool can_repair = false;   ///< a guarded Attempt may succeed where a plain one failed
  bool skips_cells = false;  ///< that cannot change; only then is there work to share out anew
  double constant_diffusion_rate = 0;  ///< the part of StepLimits::diffusion_rate that is fixed
  bool integrates_sources = false;     ///< in each cell, apart from the stages
  bool has_split_choice = false;       ///< those sources can join the stages instead
};

/// The CFL number of a step dt is dt times `stable`. The step is cfl over the greater of the first
/// two.
struct StepRates {
  double stable = 0;
  double accurate = 0;        ///< as TermRates::response and TermRates::accuracy
  double without_source = 0;  ///< the greater of the two, if `[source]` set no limit
};

/// A solver as StepControl sees it.
class StepLimits {
 public:
  virtual ~StepLimits() = default;

  const SolverTraits& traits() const { return traits_; }
  /// The rates for a step from the state of `report`.
  virtual StepRates rates(const Report& report) const = 0;
  /// The name of a scalar that a step between two reports has taken out of its bounds, or null.
  virtual const char* overshoot(const Report& /*before*/, const Report& /*after*/) const {
    return nullptr;
  }
  /// The given data that change with time.
  virtual std::vector<Forcing> forcings() = 0;

  /// The rate of the diffusion that can be implicit. While that is explicit, StepRates::stable
  /// includes it.
  virtual double diffusion_rate(const Report& /*report*/) const {
    return traits_.constant_diffusion_rate;
  }
  /// Of each advanced variable, in the state of `report`.
  virtual std::vector<Extent> extents(const Report& /*report*/) const { return {}; }
  /// Follows a SplitChoice, if the solver has one.
  virtual void split_sources(bool /*splits*/) {}
  /// Takes what the next step, from the state of `report`, is to be judged by.
  virtual void hold_to(const Accuracy& /*accuracy*/, const Report& /*report*/) {}
  /// The error of the step of `report` over what is allowed, which grows as dt^3; or 0 if waves
  /// alone could have made one. The sizes in `accuracy` include the step's result.
  virtual double error(const Report& /*report*/, const Accuracy& /*accuracy*/) const { return 0; }

 protected:
  SolverTraits traits_;
};

/// A solver as the Integrator sees it: the parts of a stage, which Integrator::take_stage calls in
/// this order. Every call is collective. The failure of a cell goes into the report, so that no
/// rank leaves a step early.
class StageParts {
 public:
  virtual ~StageParts() = default;

  /// Evaluates the given data at the stage's time, and fills the ghost cells of its input.
  virtual void begin_stage(const Stage& stage, RankReport& report) = 0;
  /// Sets `stage.out` to `stage.in` after the sources alone have acted for `interval`. Only a
  /// solver with a one-step method is asked for this.
  virtual void advance_sources(const Stage& /*stage*/, TimeInterval /*interval*/,
                               RankReport& /*report*/) {}
  /// Evaluates the right-hand side L, and sets `stage.out` by the formula of Stage. If
  /// `then_sources` is given, L leaves the sources out, and they act alone on each new row for that
  /// interval while the row is in cache.
  virtual void advance_explicitly(const Stage& stage, std::optional<TimeInterval> then_sources,
                                  RankReport& report) = 0;
  /// Advances `stage.out` by the terms that L has left out, with the stage's ImplicitWeights.
  virtual void solve_implicit(const Stage& /*stage*/) {}
  /// Makes `stage.out` meet the solver's constraint, such as having no divergence.
  virtual void constrain(const Stage& /*stage*/, RankReport& /*report*/) {}
  /// Whether solve_implicit and constrain must act again, from the better guess that this has put
  /// into `stage.out`.
  virtual bool needs_another_pass(const Stage& /*stage*/, RankReport& /*report*/) { return false; }
  /// Ends every stage. After the last one, it adds the totals and the speeds of `stage.out` to the
  /// report. By then the integrated sources have acted for Stage::then_integrate.
  virtual void end_stage(const Stage& stage, RankReport& report) = 0;

  /// Whether the next step splits the integrated sources from the stages.
  virtual bool is_split() const { return true; }
  /// Sets `out` to `in` after the integrated sources have acted for `interval`.
  virtual void integrate_sources(const Field& /*in*/, Field& /*out*/, TimeInterval /*interval*/,
                                 const Attempt& /*attempt*/, RankReport& /*report*/) {}
  /// Adds the totals and the speeds of a state that no stage has made to the report.
  virtual void measure(Field& state, double time, RankReport& report) = 0;
};

/// A solver as the output and the measures see it. Every call is collective.
class SolutionReader {
 public:
  /// Takes a run for each of some fields, in some cells.
  using FieldVisit = std::function<void(Span cells, FieldRuns runs)>;

  /// Takes the fluxes along the normal axis, through the local face `along` of a side. It may be
  /// empty.
  using FaceVisit = std::function<void(int along, ConstRow fluxes)>;

  virtual ~SolutionReader() = default;

  /// Fills the ghost cells, which `outflow` needs, and so do the fields that are gradients.
  virtual void fill_ghosts(Field& /*state*/, double /*time*/) {}
  /// Shows the fields `names` in all of this rank's cells.
  virtual void read(Field& state, double time, const Names& names, const FieldVisit& visit) = 0;
  /// This rank's part of the rate at which each advanced variable leaves through a side, by the
  /// scheme's own fluxes. The pressure of incompressible flow is not among those fluxes.
  virtual std::vector<Total<double>> outflow(Field& state, double time, SidePlace side,
                                             const FaceVisit& visit) = 0;
  /// Sets this rank's part of what acts on each piece of the bodies, in the order of
  /// CutMesh::each_wall: the pressure, the shear, and then the surface_fluxes. It needs the ghost
  /// cells.
  virtual void wall_values(Field& /*state*/, double /*time*/, std::span<double> /*values*/) {}
};

/// New primitive values of one of the advanced variables, on this rank's cells, row by row.
struct NewValues {
  int variable;
  std::vector<double> values;
};

/// A discretisation in space, on one division of the grid. It holds no state: the variables of the
/// case's System are the first of the Field that it is given. It registers its totals and speeds
/// with the Reductions.
class Solver : public StageParts, public StepLimits, public SolutionReader {
 public:
  /// Collective, as are `restore` and `assign`. Sets `state` at time 0 from the fields of
  /// `[initial]`.
  virtual void initialize(Field& state, const CellFunction& initial) = 0;
  /// Collective, as is `end_step`. Comes before each attempt at a step. Returns false if the step
  /// is too long to be tried.
  virtual bool begin_step(TimeInterval /*step*/) { return true; }
  /// Follows each attempt. Unless it `stands`, bodies that have moved go back.
  virtual void end_step(bool /*stands*/) {}

  /// What the solver remembers of the past besides the state.
  virtual NamedArrays memory() { return {}; }
  /// In place of initialize: `state` and `memory` come from a checkpoint, or from a solver on other
  /// blocks.
  virtual void restore(const Field& /*state*/, const NamedArrays& /*memory*/) {}
  /// Puts `changes` into the fluid cells of `state`, which is at `time`, and treats the result as
  /// initial data. The other primitive variables keep their values.
  virtual void assign(Field& state, double time, std::span<const NewValues> changes) = 0;

  /// Adds to `local` the error that the sources make in `step` from `state`, whose report is
  /// `before`.
  virtual void estimate_error(const Field& state, TimeInterval step, const Report& before,
                              RankReport& local) = 0;

  /// What sets the StepRates on this rank.
  virtual Bottleneck bottleneck(const Field& state, const Report& report) = 0;
  /// With local steps, how many times longer than the step each cell's own was; or else null.
  virtual const Field* step_factors() const { return nullptr; }
  /// The local cells that the latest stage swept, if the solver skips cells.
  virtual std::vector<Box> swept_cells() const { return {}; }
};

}  // namespace slipline
