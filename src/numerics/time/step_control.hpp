#pragma once

#include <map>

#include "numerics/time/forcing_monitor.hpp"
#include "numerics/time/integrator.hpp"

namespace slipline {

/// Chooses each step, and judges it once it has been tried. All ranks decide alike, since they
/// decide from combined Reports. A length here is that of a Stage, which is two steps for `nt`.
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

  /// Takes note that the state at `time` was given from outside, and so may be rough.
  void start_again(double time) { start_ = time; }

  /// The length that the state of `report` allows, or the one that the user fixed.
  double natural_length(const Report& report) const;

  /// The length to try first from the state of `report` at `time`.
  double begin(double time, const Report& report, RankReport& local);
  /// Adds to `local` how well the step that was just tried resolves the forcings.
  void watch(const Step& step, RankReport& local);
  /// A shorter length, if the step did not resolve a forcing or was too long for the state it made.
  /// `before` is of the state at its start.
  std::optional<double> retake(const Step& step, const Report& before, const Report& report) const;
  /// Whether a step that failed in a cell, and has been halved `halvings` times, may be once more.
  bool may_halve(const Step& step, int halvings) const;

  /// Takes note of a step that stands.
  void accept(const Step& step, const Report& report);
  /// The forcing that has changed too fast for the shortest step for some steps on end, if any.
  const std::string* outrun_by() const;

 private:
  double implicit_length(double length, double time) const;
  /// The greatest ForcingMonitor::error.
  double forcing_error(const Report& report) const;
  bool is_driven() const { return solver_->traits().has_sources || !monitors_.empty(); }
  /// Calls `visit(name, former name, number)` for all that Memory holds.
  template <class Visit>
  void each_number(Visit visit);

  const TimeOptions& options_;
  const StepLimits* solver_;
  std::vector<ForcingMonitor> monitors_;
  double start_ = 0;                  ///< when the state was last given from outside
  double forcing_length_ = infinity;  ///< the longest next step that the forcings allow
  double short_length_ = 0;           ///< of a step that may cross a jump
  double least_length_ = 0;           ///< that a forcing can make the step in hand
  int unresolved_steps_ = 0;
  const ForcingMonitor* unresolved_ = nullptr;
};

}  // namespace slipline
