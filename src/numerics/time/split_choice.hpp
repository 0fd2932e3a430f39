#pragma once

#include <slipline/detail/statistics.hpp>

namespace slipline {

/// Whether the cells integrate their sources, in a run whose diffusion is implicit.
///
/// Fast diffusion holds a variable in balance with its source, and splitting the two upsets that
/// balance in every step. The steps that keep that error small may be shorter than explicit sources
/// need. Both ways are accurate, so the run takes whichever has lately allowed the longer steps.
class SplitChoice {
 public:
  bool splits() const { return splits_ > 0; }

  /// Takes note that at `time` the way in use allows no step longer than `length`, where all else
  /// would allow `otherwise`. Returns whether to change the way.
  bool reconsider(double time, double length, double otherwise) {
    if (time > 2 * other_time_) other_length_ = infinity;  // too old to go by
    if (!(min(other_length_, otherwise) > 2 * length)) return false;
    splits_ = 1 - splits_;
    other_length_ = length;
    other_time_ = time;
    return true;
  }

  /// Calls `visit(name, number)` for all that a checkpoint must keep.
  template <class Visit>
  void each_number(Visit visit) {
    visit("splits", splits_);
    visit("other_length", other_length_);
    visit("other_time", other_time_);
  }

 private:
  double splits_ = 1;
  double other_length_ = infinity;  ///< that the way which is not in use allowed, and when
  double other_time_ = 0;
};

}  // namespace slipline
