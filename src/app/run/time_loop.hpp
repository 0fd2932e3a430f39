/// This folder puts the parts together. A Problem comes in; TimeLoop makes its Grid, Solver and
/// Integrator, and then repeats one thing: StepControl proposes a step, the Integrator tries it,
/// one reduction tells all ranks what came of it, and the Observers see the new Frame. Each command
/// is a file that decides which observers to attach: run_case.cpp, converge.cpp and the others.
#pragma once

#include <memory>
#include <vector>

#include "app/run/drift_watch.hpp"
#include "app/run/fraction_watch.hpp"
#include "app/run/load_balancer.hpp"
#include "app/run/speed_watch.hpp"
#include "app/run/step_notices.hpp"
#include "io/analysis/measures.hpp"
#include "io/analysis/steadiness.hpp"
#include "io/analysis/time_average.hpp"
#include "io/case/problem.hpp"
#include "io/output/observer.hpp"
#include "io/output/summary.hpp"
#include "numerics/time/integrator.hpp"

namespace slipline {

/// A Problem on its way through time. Every call is collective.
class TimeLoop {
 public:
  /// Sets the initial state, or that of `checkpoint`. Throws an Error if the case cannot run.
  TimeLoop(const Communicator& comm, Problem problem, const std::filesystem::path& checkpoint = {});
  TimeLoop(const TimeLoop&) = delete;
  TimeLoop& operator=(const TimeLoop&) = delete;

  const Problem& problem() const { return problem_; }
  /// The even division of the mesh, in which observers and callers see the fields. It never
  /// changes.
  const Grid& grid() const { return *grid_; }
  const SolverTraits& solver() const { return solver_->traits(); }
  const Reductions& reductions() const { return reductions_; }
  const Frame& frame() const { return frame_; }
  Profile& profile() { return profile_; }

  /// The observer's time is charged to `phase`.
  void attach(std::unique_ptr<Observer> observer, Phase phase = Phase::output);

  /// The one time loop: steps until the end, a stop or exactly `until`, and shows each Frame to the
  /// observers.
  Status run(double until = infinity);

  /// Takes one step, or a staggered pair, unobserved. A step that fails changes nothing, but a
  /// check of the new state may throw after the step stands.
  void step(double until = infinity);
  /// Takes a step and shows its Frame to the observers, after the initial Frame if still unseen.
  void observed_step(double until = infinity);
  bool finished() const { return frame_.is_last; }

  /// A snapshot of the present Frame. With no `fields`, it has those of the output.
  void write_snapshot(const std::filesystem::path& file, Names fields) const;
  void write_checkpoint(const std::filesystem::path& file);
  /// The means so far, laid out as a snapshot; nothing until they have begun.
  void write_average(const std::filesystem::path& file);

  /// A named field, or any expression of a measure, on this rank's cells, row by row.
  std::vector<double> field(std::string_view name) const;
  /// As Solver::assign, with values on the even division. If the result is no good as initial data,
  /// it throws an Error, and the state is as it was.
  void assign(std::vector<NewValues> changes);
  /// Gives some parameters new values from the next step on. If it throws an Error, nothing has
  /// changed.
  void set_parameters(const ParameterValues& changes);

 private:
  struct Attached {
    std::unique_ptr<Observer> observer;
    Phase phase;
  };

  void start(const std::filesystem::path& checkpoint);
  /// Makes all that takes steps, for problem_. It has no state yet.
  void make_parts(const Names& given);
  /// Makes ready for a step from the Integrator's state. `origin` names that in an Error.
  void make_control(const StepControl::Memory& memory, std::string_view origin);
  StepControl::Memory control_memory();
  /// Takes note that a program has changed the state or the equations.
  void note_edit();
  /// The report on a state that no step has made. Throws an Error if it is no good to start from.
  Report examine(Field& state, std::string_view origin);
  void check_own_expressions();
  /// Makes the solver and the measures for the blocks of working_grid_.
  void make_solver_and_measures(const Names& given);
  /// Goes on with a new solver on other blocks, if that shares the work out better.
  void rebalance();
  /// Attempts a step until one stands, and concludes it. The caller notifies the observers.
  void advance(double until);
  /// Tries `step`, with what `local` holds so far, and returns what all ranks found.
  Report attempt(const Step& step, bool guard_positivity, RankReport& local);
  /// What is wrong if a column of the history is not finite in `report`, or nothing.
  std::string overflow_in(const Report& report) const;
  /// Makes the Frame of a step that stands.
  void conclude(const Step& step, const Report& report, double target);
  bool is_steady() const {
    return frame_.change_rate <= problem_.time.steady.value_or(-1) && !steadiness_->drifts();
  }
  bool is_solid_share(std::string_view name) const { return problem_.mesh.cuts && name == "solid"; }
  void read(std::string_view name, std::span<double> values);
  /// Has `fill` give a value for each of the solver's cells, and hands them to the even division.
  void hand_over(std::span<double> values, const std::function<void(std::span<double>)>& fill);
  /// Whether the step in hand will have a row in the history.
  bool is_measured(const Step& step) const;
  std::vector<double> measures();
  void observe_start();
  void notify(void (Observer::*event)(const Frame&));

  Problem problem_;
  FractionWatch fractions_;
  DriftWatch drift_;
  SpeedWatch speeds_{problem_};
  Profile profile_;
  Reductions reductions_;
  Slot stop_request_;
  Slot checkpoint_request_;
  Slot swept_;  ///< cells, as a mean over the stages of a step
  Slot most_swept_;
  Slot first_of_solver_;  ///< the slots from here on are those of the solver and the measures
  std::shared_ptr<const Grid> grid_;
  std::shared_ptr<const Grid> working_grid_;  ///< the solver's division, which follows the work
  std::optional<LoadBalancer> load_balancer_;
  std::unique_ptr<Solver> solver_;
  std::unique_ptr<Integrator> integrator_;
  std::unique_ptr<StepControl> control_;
  std::unique_ptr<StepNotices> notices_;
  std::unique_ptr<Measures> measures_;  ///< null unless asked for, like average_ and steadiness_
  std::unique_ptr<TimeAverage> average_;
  std::unique_ptr<Steadiness> steadiness_;
  std::optional<Report> measured_;  ///< with the measures of frame_, once they are known
  std::vector<Attached> observers_;
  Frame frame_;
  std::string initial_digest_;  ///< of the values from `initial.file`
  bool observed_ = false;       ///< whether the observers have seen frame_, in this run or before
};

}  // namespace slipline
