#pragma once

#include "numerics/time/schedule.hpp"
#include "physics/forcing.hpp"
#include "physics/rank_report.hpp"

namespace slipline {

/// Forcings are sampled at least this often in a run, so a pulse that outlasts a gap is seen.
inline constexpr int samples_in_a_run = 1000;

/// Finds whether a step resolves a Forcing. A step sees a forcing at little more than its two ends,
/// so in between the forcing must stay near the straight line through both. Every measure is a
/// maximum over points, and so the same on any number of ranks.
class ForcingMonitor {
 public:
  /// An error is not measured past this.
  static constexpr double worst_error = 16;

  /// Collective. For a run that is at `time` and ends at `end`. `tolerance` is the share of its
  /// size by which the forcing may deviate from the straight line.
  ForcingMonitor(const Communicator& comm, Forcing forcing, double time, double end,
                 double tolerance, Reductions& reductions);

  const std::string& name() const { return forcing_.name; }
  /// The size of each variable, as a mean over the time so far. A checkpoint must keep it.
  std::vector<double>& levels() { return levels_; }

  const std::vector<Forcing::Label>& labels() const { return forcing_.labels; }
  /// Samples `forcing` from now on. It must be the same data, and may be on another block.
  void sample(Forcing forcing);

  /// Call it before the step from `time` is first tried. Like `measure`, it throws an Error, on
  /// this rank only, where the forcing has no value.
  void begin(double time);
  /// Adds this rank's part to `report`. A step that `is_short` may cross a jump.
  void measure(const Step& step, bool is_short, Report& report);

  /// The error of linear interpolation across the step, over what is allowed. It grows as dt^2.
  double error(const Report& report) const { return max(report[error_], 0.0); }
  /// Whether the step crossed a jump, or what looked like one.
  bool jumped(const Report& report) const { return report[crossed_] >= worst_error; }
  void accept(const Step& step, const Report& report);

 private:
  /// The variable that deviates most from the straight line at a point.
  struct Deviation {
    double error = 0;
    double distance = 0;
    std::size_t variable = 0;
  };

  /// The forcing's values at one time.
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
  /// Variable v goes from `start` to `end`, and is `between` after `share` of the step. Returns its
  /// distance from the straight line, and the distance that is allowed.
  template <class Real>
  std::pair<Real, Real> distances(std::size_t v, const Real& start, const Real& between,
                                  const Real& end, double share) const;
  /// Whether any variable of the batch at i of the rows has an error above `least`.
  bool exceeds(Stencil rows, int i, double share, double least) const;
  Deviation deviation(Stencil rows, int i, double share) const;

  Forcing forcing_;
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
  Slot error_;
  Slot crossed_;
};

}  // namespace slipline
