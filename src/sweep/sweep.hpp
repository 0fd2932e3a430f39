#pragma once

#include <functional>
#include <memory>

#include "sweep/row_update.hpp"

namespace slipline {

/// Applies a Stage in one pass over the state, strip by strip and row by row. It holds no array
/// larger than the edge of a block.
class Sweep {
 public:
  /// Sees some cells of a row while they are in cache.
  using Visit = std::function<void(Span cells)>;

  struct Hooks {
    Visit after{};   ///< comes just after a piece of the result is written
    Visit before{};  ///< and just before
    /// If set, the ghost cells from other ranks are still on their way. The sweep does all that it
    /// can without them, then calls this to wait for them.
    std::function<void()> await_ghosts{};
  };

  /// `update` advances the first `variables` variables of a state.
  Sweep(const Grid& grid, std::unique_ptr<RowUpdate> update, int variables);

  /// The ghost cells of `stage.in` must be filled, or on their way.
  void run(const Stage& stage, const Hooks& hooks);

 private:
  /// A part of the block. When a stage works in place, later tiles must still find the old values
  /// in its `rim`, so the new ones wait in `held` until the end.
  struct Tile {
    Box cells;
    std::vector<Box> rim;
    std::vector<double> held;
  };

  void cut_into_tiles();
  void sweep_box(const Stage& stage, const Box& box, const Hooks& hooks);
  void sweep_strip(const Stage& stage, const Box& strip, Range box_columns, const Hooks& hooks);
  /// Calls `visit(in field, in held, count)` for each run of `box`, and returns the end of `held`.
  template <class Visitor>
  double* each_run(Field& field, const Box& box, double* held, Visitor visit) const;

  const Grid& grid_;
  std::unique_ptr<RowUpdate> update_;
  int variables_;
  std::vector<Tile> tiles_;   ///< the inner one, then those that need other ranks' cells
  std::vector<double> seam_;  ///< as Tile::held, between the strips of a box
};

}  // namespace slipline
