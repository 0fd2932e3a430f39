/// How a stage walks over a rank's block, and the interfaces of what it calls on the way.
///
/// A Sweep leaves out the tiles that cannot change (Stillness), cuts the rest into strips whose
/// rows fit in cache, and visits each strip from the bottom row up. For each row the solver calls a
/// RowUpdate. The usual one is FluxUpdate: it takes the fluxes of a FluxScheme, adds those of each
/// Term, and writes the new row from their differences. The schemes are in numerics/methods, and
/// the terms in physics/terms.
#pragma once

#include <functional>

#include "numerics/sweep/stillness.hpp"
#include "numerics/time/stage.hpp"

namespace slipline {

/// Walks over the block in one pass, strip by strip and row by row, so that a Stage can work in
/// place. It holds no copy of more than the edges of its strips.
class Sweep {
 public:
  /// Advances the `cells` of one row of `strip`. Rows come from the bottom of the strip up. A visit
  /// finds the old values in all cells but those below it in the strip, and may write only its own.
  using Visit = std::function<void(const Box& strip, Span cells)>;

  /// For the first `variables` variables of a state. Still cells are skipped if there is a `test`.
  Sweep(const Grid& grid, int variables, bool overlaps = false,
        std::optional<RestTest> test = std::nullopt);

  /// It must hear of each stage before `run` does.
  Stillness& stillness() { return stillness_; }

  /// If `await_ghosts` is set, the ghost cells from other ranks are still on their way. The sweep
  /// calls `await_ghosts` to wait for them; with overlap, once it has done all that it can without
  /// them.
  void run(const Stage& stage, const std::function<void()>& await_ghosts, const Visit& visit);

  const Tiles& tiles() const { return stillness_.tiles(); }
  /// The boxes of tiles that the latest run visited; before the first run, all.
  const std::vector<Box>& swept() const { return swept_; }

 private:
  /// Some tiles that are swept together, and the cover of those that were awake.
  struct Region {
    Box tiles;
    bool needs_ghosts;  ///< from other ranks
    std::vector<Box> cover{};
    std::int64_t changes = -1;  ///< of the Stillness, when the cover was made
  };

  void sweep_box(const Stage& stage, const Box& box, const Box& region, const Visit& visit);
  /// Later strips may read the cells of `strip` that lie outside `core`.
  void sweep_strip(const Stage& stage, const Box& strip, const Box& core, const Visit& visit);
  /// Keeps the values of some cells, for swap_held.
  void save_edge(const Field& field, Span cells);
  /// Exchanges the values of the spans from `first` on with those in `field`.
  void swap_held(Field& field, std::size_t first);

  const Grid& grid_;
  int variables_;
  Stillness stillness_;
  std::vector<Region> regions_;
  std::vector<Box> swept_;
  /// When a stage works in place, later strips must still find the old values at the edges of the
  /// earlier ones. The new values of those spans wait here until the end.
  std::vector<Span> held_spans_;
  std::vector<double> held_values_;
};

}  // namespace slipline
