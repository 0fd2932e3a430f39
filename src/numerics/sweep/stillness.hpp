#pragma once

#include "numerics/sweep/tiles.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// Finds the tiles that a stage can change. A tile is asleep while it and all cells within the
/// stencil's reach hold one state. Equal states give equal fluxes, whose difference is zero to the
/// bit, so a sweep would write what the tile holds already. Both copies of the state hold those
/// values.
class Stillness {
 public:
  /// Every tile starts awake, except that a tile inside a body never wakes. A tile near a body
  /// never sleeps.
  explicit Stillness(const Grid& grid);

  /// The marked tiles are awake.
  const Tiles& tiles() const { return awake_; }
  /// A count that grows whenever the marks change.
  std::int64_t changes() const { return changes_; }

  /// Call it first in each stage. Now and then it puts uniform tiles to sleep.
  void begin(const Stage& stage);
  /// Wakes the tiles of `region` that a change has come within reach of. All cells and ghost cells
  /// within reach of the region must hold the stage's input.
  void wake(const Field& state, const Box& region);

 private:
  void wake_all();
  void put_to_sleep(const Stage& stage);
  bool is_disturbed(const Field& state, int column, int band) const;

  PerAxis<int> reach_;
  Tiles awake_;
  Tiles with_fluid_;
  Tiles may_sleep_;
  std::int64_t asleep_ = 0;
  std::int64_t changes_ = 0;
  int steps_to_next_look_ = 0;
};

}  // namespace slipline
