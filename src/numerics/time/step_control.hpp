#pragma once

#include <map>

#include "numerics/time/forcing_monitor.hpp"
#include "numerics/time/integrator.hpp"
#include "numerics/time/split_choice.hpp"

namespace slipline {

/// Chooses each step, and judges it once it has been tried. All ranks decide alike, since they
/// decide from combined Reports. A length here is that of a Stage, which is two steps for `nt`.
///
/// Three things limit a step: the solver's rates, which keep it stable; the ForcingMonitors, which
/// see the error in given data; and the solver's own estimate of its error in the state.
class StepControl {
 public:
  /// What the steps so far leave for the next step, by name. A checkpoint keeps it.
  using Memory = std::map<std::string, double>;

  /// Collective. For a run that is at `time`. What `memory` lacks starts afresh.
  StepControl(const Communicator& comm, const TimeOptions& options, StepLimits& solver,
              Reductions& reductions, double time, const Memory& memory);

  Memory memory();
  /// Goes on with a new solver of the same case, which has other blocks.
  void hand_to(StepLimits& solver);

  /// Takes note that the state was given from outside, and so may be rough.
  void start_again() { error_length_.reset(); }

  /// The length that the state of `report` allows, or the one that the user fixed.
  double natural_length(const Report& report) const;

  /// The length that the latest estimate of the error allows.
  double error_length() const { return error_length_.value_or(infinity); }

  /// The length to try first from the state of `report` at `time`.
  double begin(double time, const Report& report, RankReport& local);
  /// Adds to `local` how well the step that was just tried resolves the forcings.
  void watch(const Step& step, RankReport& local);
  /// A shorter length, if the step made too great an error or was too long for the state it made.
  /// `before` is of the state at its start.
  std::optional<double> retake(const Step& step, const Report& before, const Report& report);
  /// Whether a step that failed in a cell, and has been halved `halvings` times, may be once more.
  bool may_halve(const Step& step, int halvings) const;

  /// Takes note of a step that stands.
  void accept(const Step& step, const Report& report);
  /// The forcing that has changed too fast for the shortest step for some steps on end, if any.
  const std::string* outrun_by() const;

 private:
  bool is_implicit() const { return options_.diffusion == Stepping::implicitly; }
  /// The sizes of the variables, with those of the state that `step` has made.
  VariableSizes sizes_after(const Step& step, const Report& report) const;
  /// Sets error_length_ after a step that stands, and reconsiders the SplitChoice.
  void follow_error(const Step& step, const Report& report);
  /// Rounds an implicit step down, to a length whose factors serve many steps.
  double rounded(double length) const;
  /// The greatest ForcingMonitor::error.
  double forcing_error(const Report& report) const;
  bool is_driven() const { return solver_->traits().has_sources || !monitors_.empty(); }
  /// Calls `visit(name, former name, number)` for the forcings' length and levels.
  template <class Visit>
  void each_number(Visit visit);

  const TimeOptions& options_;
  StepLimits* solver_;
  std::vector<ForcingMonitor> monitors_;
  Memory recalled_;  ///< until the first step has taken the sizes from it
  VariableSizes sizes_;
  SplitChoice split_choice_;
  bool was_too_long_ = false;           ///< a try at the step in hand had too great an error
  std::optional<double> error_length_;  ///< none for a state that no step has made
  double forcing_length_ = infinity;    ///< the longest next step that the forcings allow
  double short_length_ = 0;             ///< of a step that may cross a jump
  double least_length_ = 0;             ///< that a forcing can make the step in hand
  int unresolved_steps_ = 0;
  const ForcingMonitor* unresolved_ = nullptr;
};

}  // namespace slipline
