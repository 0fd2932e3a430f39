#pragma once

#include <functional>
#include <map>

#include "numerics/sweep/tiles.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// How a solver tells the cells that no step would change, while those around them stay as they
/// are.
struct RestTest {
  /// Adds to `motion` something positive in each cell of row j of `strip` that `stage` would
  /// change, or a NaN. Rows come from the bottom of the strip up.
  using Probe = std::function<void(const Stage& stage, const Box& strip, int j, double* motion)>;

  Probe fluxes{};              ///< empty if the method cannot tell
  Probe sources{};             ///< empty if there are none
  bool keeps_uniform = false;  ///< equal states give equal fluxes, which then need no probe
  bool depends_on_dt = false;  ///< the fluxes do, as in a one-step method
  std::vector<SidePlace> restless_sides{};  ///< they change in a way that no ghost cell shows
};

/// Finds the tiles that a stage can change. A tile falls asleep when its time derivative is zero to
/// the bit, so that a sweep would write what the tile holds already. All copies of the state hold
/// those values. It wakes when anything changes in its rim, the cells within the stencil's reach.
class Stillness {
 public:
  /// Every tile starts awake, except that a tile inside a body never wakes. A tile near a body
  /// never sleeps, and without a `test` none does.
  explicit Stillness(const Grid& grid, std::optional<RestTest> test = std::nullopt);

  /// The marked tiles are awake.
  const Tiles& tiles() const { return awake_; }
  /// A count that grows whenever the marks change.
  std::int64_t changes() const { return changes_; }

  /// Call it when bodies have moved. Returns whether other tiles than before must stay awake.
  bool follow_bodies();

  /// Call it first in each stage. If it returns true, call `look` once the ghost cells are filled.
  bool begin(const Stage& stage);
  /// Puts to sleep the tiles that are at rest.
  void look(const Stage& stage);
  /// Wakes the tiles of `region` that a change has come within reach of. All cells and ghost cells
  /// within reach of the region must hold the stage's input.
  void wake(const Field& state, const Box& region);

 private:
  using Tile = std::pair<int, int>;  ///< its band and its column

  /// Sets with_fluid_ and may_sleep_.
  void survey();
  void wake_all();
  /// Unmarks the `tiles` in which `probe` finds motion, with a step of dt.
  void keep_still_ones(Tiles& tiles, const RestTest::Probe& probe, const Stage& stage, double dt);
  void put_to_sleep(const Stage& stage, const Tiles& tiles);

  bool has_awake_neighbour(Tile tile) const;
  /// Calls `visit(cells, is_exposed)` for the four sides of the rim of `tile`. A side is exposed if
  /// it reaches into a tile that is awake.
  template <class Visit>
  void each_rim_part(Tile tile, Visit visit) const;
  void save_rim(const Field& state, Tile tile);
  bool is_disturbed(const Field& state, Tile tile, const Batch* rim) const;

  const Grid& grid_;
  std::optional<RestTest> test_;
  PerAxis<int> reach_;
  Tiles awake_;
  Tiles with_fluid_;
  Tiles may_sleep_;
  /// The rims of the tiles that sleep beside one that is awake, or beside the edge of the block.
  std::map<Tile, std::vector<Batch>> rims_;
  RowBuffer motion_;
  double longest_step_ = infinity;  ///< that the sleeping tiles are known to rest through
  bool is_new_ = true;              ///< no stage has run yet
  std::int64_t asleep_ = 0;
  std::int64_t changes_ = 0;
  int steps_to_next_look_ = 0;
};

}  // namespace slipline
