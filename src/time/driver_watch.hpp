#pragma once

#include "grid/driver.hpp"
#include "time/rank_report.hpp"
#include "time/schedule.hpp"

namespace slipline {

/// Drivers are sampled at least this often in a run, so no longer pulse can fall between samples.
inline constexpr int samples_in_a_run = 1000;

/// Finds whether a step resolves a Driver. A step sees a driver at little more than its two ends,
/// so in between the driver must stay near the straight line through those. Every measure is a
/// maximum over points, and so the same on any number of ranks.
class DriverWatch {
 public:
  /// A bend is not measured past this.
  static constexpr double worst_bend = 16;

  /// Collective. For a run that ends at `end`.
  DriverWatch(const Communicator& comm, Driver driver, double end, double cfl);

  const std::string& name() const { return driver_.name; }

  /// Call it before the step from `time` is first tried.
  void begin(double time);
  /// How far this rank's points stray from that line, over what is allowed. It grows as dt^2.
  /// Both throw an Error, on this rank only, where the driver has no value.
  double bend(const Step& step) const;

 private:
  using Values = std::array<double, max_variables + 1>;

  /// One variable at one point, by global index.
  struct Signal {
    int i;
    int j;
    int variable;
  };

  void measure_changes(const Communicator& comm);
  double value(Signal signal, double time, PerAxis<double> shift = {0, 0}) const;
  /// Whether a slow front passes, with a jump of at least `least`, in `step` before time `until`.
  bool front_passes(Signal signal, const Step& step, double until, double least) const;

  Driver driver_;
  double end_;
  double tolerance_;
  RowBuffer start_;             ///< the values at the start of the step
  std::vector<double> change_;  ///< the most by which each variable differs from its first value
};

}  // namespace slipline
