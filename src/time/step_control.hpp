#pragma once

#include "core/text.hpp"
#include "time/driver_watch.hpp"
#include "time/solver.hpp"
#include "time/time_options.hpp"

namespace slipline {

/// Chooses each step, and judges it once it has been tried. All ranks decide alike, since they
/// decide from combined Reports. A length here is that of a Stage, which is two steps for `nt`.
class StepControl {
 public:
  /// Collective.
  StepControl(const Communicator& comm, const TimeOptions& options, Solver& solver,
              Reductions& reductions);

  /// The length that the state of `report` allows, or the one that the user fixed.
  double natural_length(const Report& report) const;

  /// The length to try first from the state of `report` at `time`. `driver_length` is what the step
  /// before left for this one.
  double begin(double time, const Report& report, double driver_length, RankReport& local);
  /// Adds to `local` how well the step that was just tried resolves the drivers.
  void watch(const Step& step, RankReport& local) const;
  /// A shorter length, if the step did not resolve a driver or was too long for the state it made.
  std::optional<double> retake(const Step& step, const Report& report) const;
  /// Whether a step that failed in a cell, and has been halved `halvings` times, may be once more.
  bool may_halve(const Step& step, int halvings) const;

  /// Takes note of a step that stands. Returns the length that the drivers allow the next.
  double accept(const Step& step, const Report& report);
  /// The driver that has changed too fast for the shortest step for some steps on end, if any.
  const std::string* outrun_by() const;

 private:
  struct Watched {
    DriverWatch watch;
    Slot bend;
  };

  /// The watched driver that bends most. There must be one.
  const Watched& roughest(const Report& report) const;
  bool is_driven() const { return solver_.is_forced() || !watched_.empty(); }

  const TimeOptions& options_;
  const Solver& solver_;
  std::vector<Watched> watched_;
  double shortest_ = 0;  ///< that a driver can make the step in hand
  int unresolved_steps_ = 0;
  const Watched* unresolved_ = nullptr;
};

}  // namespace slipline
