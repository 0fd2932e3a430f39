#pragma once

#include "mesh/grid.hpp"

namespace slipline {

/// How the StripSolver cuts an axis, level by level. Each strip of a level is some strips of the
/// level below. Those of the first levels lie within a block, those of the later ones are some
/// whole blocks, and the last level has one strip. python/slipline/scale/strips.py repeats the
/// plan.
class StripPlan {
 public:
  /// `blocks` has the first cell of each block along the axis, and then the number of cells.
  explicit StripPlan(std::vector<int> blocks);

  int levels() const { return static_cast<int>(edges_.size()); }
  /// The first level that takes in the edges of the blocks.
  int first_shared() const { return first_shared_; }
  /// The faces between the strips of a level, with the two ends of the axis.
  const std::vector<int>& edges(int level) const { return edges_[static_cast<std::size_t>(level)]; }
  /// The strips of a level that a block has a part in.
  std::vector<Range> strips(int level, int block) const;
  /// The blocks that share a strip.
  Range blocks_of(Range strip) const {
    return {block_above(strip.begin), block_above(strip.end - 1) + 1};
  }

  /// The block whose cell lies above a face.
  int block_above(int face) const;
  /// The number of an edge of the first level, among those of a block from its lower end on.
  int slot(int face, int block) const;
  /// The most edges that a block has.
  int slots() const;

 private:
  std::vector<int> blocks_;
  std::vector<std::vector<int>> edges_;
  int first_shared_;
};

}  // namespace slipline
