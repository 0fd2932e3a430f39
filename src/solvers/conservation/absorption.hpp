/// The memory of the sides of a gas that absorb.
///
/// Each face remembers a mean state, and lets every departure from that state leave. The mean obeys
/// the side's rule, and relaxes towards what the face has. For weak waves this is the
/// characteristic condition of Rudy and Strikwerda (1980) and Poinsot and Lele (1992): the wave
/// that enters changes at the rate sigma c (1 - M^2) / L times the departure from the given value.
/// The mean velocity also follows the transverse terms of a vortex that leaves (Yoo and Im 2007).
///
/// An outlet that gas both leaves and enters absorbs too, in the measure of its backflow. Held to
/// one pressure, it would turn the eddies that cross it into sound, and the two can feed each
/// other.
#pragma once

#include "base/named_arrays.hpp"
#include "base/reductions.hpp"
#include "mesh/grid.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

/// Every rank has the memory of every face, so it does not depend on how the grid is divided.
class Absorption {
 public:
  Absorption(const Grid& grid, const Sides& sides, Reductions& reductions);

  static bool may_absorb(const Segment& segment) {
    return segment.absorbs || segment.gives_pressure;
  }

  /// What crosses some faces of a segment that gives a pressure.
  struct Crossing {
    Total<double> out;
    Total<double> in;
  };
  void add(SidePlace side, const Segment& own, const Crossing& crossing, Report& report) const;
  /// Takes the crossings of all ranks, at the start of a step.
  void follow(const Report& report);
  /// How much of a wave a segment is to let out in that step.
  double share_of(SidePlace side, const Segment& segment) const {
    return segments_[number(side, segment)].share;
  }

  /// The same for the mesh's face `along` of a side, as of the latest `advance`.
  double share_at(SidePlace side, int along) const {
    return time_ ? memory_[place(side, along) * remembered + absorbed] : 0;
  }
  /// The gas `inside` that face, without a `share` of the waves that are leaving at `time`.
  Gas mean_of(SidePlace side, int along, double time, const Gas& inside, double share) const;

  /// Whether the memory is yet to be advanced to a step that starts at `time`.
  bool is_due(double time) const { return is_active_ && time_ != time; }

  /// What a rank sees at one of its own faces, at the start of a step.
  struct FaceSample {
    const Segment& segment;
    Gas mean;  ///< by the rule
    Gas face;
    double transverse;  ///< the acceleration along the normal that the flow along the side gives
    double pace;        ///< the face's step over the run's
  };
  void note(SidePlace side, int along, double time, const FaceSample& sight);
  /// Collective. Call it once all faces are noted.
  void advance(double time);

  NamedArrays memory() const;
  /// Sides that `memory` lacks start afresh.
  void recall(const NamedArrays& memory);

 private:
  /// What is remembered of a face, and then what is only noted. A face that has
  /// `absorbed` nothing remembers nothing. The pressure is without the stiffness.
  enum Number {
    pressure,
    velocity,
    pressure_rate,
    velocity_rate,
    lasting_wave,
    absorbed,
    eddy_velocity,  ///< the variance of the outflow over the segment, over the speed of sound
    remembered,
    transverse = remembered,
    outflow,
    pace,
    sound_speed,
    segment_number,
    stiffness,
    noted
  };

  /// The place of a face among those of all sides that may absorb.
  std::size_t place(SidePlace side, int along) const {
    return static_cast<std::size_t>(faces_[index(side)].begin) + along;
  }
  /// The place of a segment among segments_.
  std::size_t number(SidePlace side, const Segment& own) const {
    return first_segments_[index(side)] +
           static_cast<std::size_t>(&own - side_at(sides_, side).data());
  }
  void add_transverse_terms(SidePlace side);

  const Grid& grid_;
  const Sides& sides_;

  std::array<Range, 4> faces_{};  ///< as all_sides
  struct OfSegment {
    bool always;  ///< absorbs
    std::optional<std::array<Slot, 2>> crossings;
    double share;
  };
  std::vector<OfSegment> segments_;
  std::array<std::size_t, 4> first_segments_{};
  bool is_active_ = false;
  std::optional<double> time_;
  std::vector<double> memory_;
  std::vector<double> notes_;
};

}  // namespace slipline
