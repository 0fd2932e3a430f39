#pragma once

#include "mesh/driver.hpp"
#include "numerics/time/rank_report.hpp"
#include "numerics/time/schedule.hpp"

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

  /// Collective. For a run that is at `time` and ends at `end`. `tolerance` is the share of its
  /// size by which the driver may stray.
  DriverWatch(const Communicator& comm, Driver driver, double time, double end, double tolerance,
              Reductions& reductions);

  const std::string& name() const { return driver_.name; }
  /// The size of each variable, as a mean over the time so far. A checkpoint must keep it.
  std::vector<double>& levels() { return levels_; }

  /// By which a checkpoint knows variable v.
  int number(std::size_t v) const {
    return driver_.numbers.empty() ? static_cast<int>(v) : driver_.numbers[v];
  }
  /// The same driver, on this rank's new block.
  void follow_grid(Driver driver);

  /// Call it before the step from `time` is first tried. It throws an Error, on this rank only,
  /// where the driver has no value, and so does measure.
  void begin(double time);
  /// Adds this rank's part to `report`. A step that `is_short` may cross a jump.
  void measure(const Step& step, bool is_short, Report& report);

  /// How far the driver strays from that line, over what is allowed. It grows as dt^2.
  double bend(const Report& report) const { return max(report[bend_], 0.0); }
  /// Whether the step crossed a jump, or what looked like one.
  bool jumped(const Report& report) const { return report[crossed_] >= worst_bend; }
  void accept(const Step& step, const Report& report);

 private:
  /// The variable that strays most at a point.
  struct Stray {
    double bend = 0;
    double distance = 0;
    std::size_t variable = 0;
  };

  /// The driver's values at one time.
  struct Held {
    RowBuffer rows;
    std::optional<double> time{};
  };

  void scan_the_run(const Communicator& comm);
  /// Sets `held` to the values at `time`, unless it has them.
  void hold(double time, Held& held) const;
  /// The greatest size of a variable in `held`.
  double size_in(const Held& held, int variable) const;
  /// The points of a row that one of a step's `samples` looks at. `turn` varies the choice.
  void choose_points(ConstRow first, ConstRow last, int samples, int turn,
                     std::vector<int>& chosen) const;
  /// Row j at `time`, which is that of sample k. A point that is not looked at keeps its first
  /// value.
  ConstRow row_between(int j, double time, int k, int samples);
  /// Of variable v, which goes from `start` to `end` and is `between` after `share` of the step:
  /// its distance from the straight line, and the distance that is allowed.
  template <class Real>
  std::pair<Real, Real> distances(std::size_t v, const Real& start, const Real& between,
                                  const Real& end, double share) const;
  /// Whether any variable of the batch at i of the rows has a bend above `least`.
  bool bends(Stencil rows, int i, double share, double least) const;
  Stray stray(Stencil rows, int i, double share) const;

  Driver driver_;
  double end_;
  double tolerance_;
  Held start_;  ///< of the step
  Held finish_;
  RowBuffer between_;
  std::vector<int> chosen_;
  // For each variable:
  std::vector<double> levels_;
  std::vector<double> change_;    ///< the most by which it differs from its first value in the run
  std::vector<double> integral_;  ///< of its size over the run
  std::vector<double> opening_;   ///< its mean size in the opening of the run
  std::vector<double> size_;      ///< against which the step in hand is judged
  std::vector<Slot> sizes_;
  Slot bend_;
  Slot crossed_;
};

}  // namespace slipline
