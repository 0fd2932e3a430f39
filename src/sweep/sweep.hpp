#pragma once

#include <functional>

#include "sweep/flux_scheme.hpp"

namespace slipline {

/// Walks over the block in one pass, strip by strip and row by row, so that a Stage can work in
/// place. It holds no array larger than the edge of a block.
class Sweep {
 public:
  /// Advances the `cells` of one row of `strip`. Rows come from the bottom of the strip up. It
  /// finds the old values in all cells but those below it in the strip, and may write only its own.
  using Visit = std::function<void(const Box& strip, Span cells)>;

  /// For the first `variables` variables of a state.
  Sweep(const Grid& grid, int variables);

  /// If `await_ghosts` is set, the ghost cells from other ranks are still on their way. The sweep
  /// does all that it can without them, then calls it to wait for them.
  void run(const Stage& stage, const std::function<void()>& await_ghosts, const Visit& visit);

 private:
  /// A part of the block. When a stage works in place, later tiles must still find the old values
  /// in its `rim`, so the new ones wait in `held` until the end.
  struct Tile {
    Box cells;
    std::vector<Box> rim;
    std::vector<double> held;
  };

  void cut_into_tiles();
  void sweep_box(const Stage& stage, const Box& box, const Visit& visit);
  void sweep_strip(const Stage& stage, const Box& strip, Range box_columns, const Visit& visit);
  /// Calls `visit(in field, in held, count)` for each run of `box`, and returns the end of `held`.
  template <class Visitor>
  double* each_run(Field& field, const Box& box, double* held, Visitor visit) const;

  const Grid& grid_;
  int variables_;
  std::vector<Tile> tiles_;  ///< the inner one, then those that need other ranks' cells
  /// As Tile::held, at the left and at the right edge of the strip in hand.
  std::vector<double> left_seam_;
  std::vector<double> right_seam_;
};

}  // namespace slipline
