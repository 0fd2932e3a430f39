#pragma once

#include <vector>

#include "mesh/grid.hpp"

namespace slipline {

/// A block cut into small tiles, each of them marked or not. A row of tiles is a band. The last
/// tile along an axis takes the remainder, so none is thinner than a stencil unless the block is.
class Tiles {
 public:
  /// All are marked.
  explicit Tiles(const Grid& grid);

  /// By the indices of tiles, as are all regions.
  Box all() const { return {{0, counts_.x}, {0, counts_.y}}; }
  /// The local cells of some tiles along an axis. Along x they begin on a cache line.
  Range cells(Axis axis, Range tiles) const {
    return {edge(axis, tiles.begin), edge(axis, tiles.end)};
  }
  Box cells(const Box& region) const {
    return {cells(Axis::x, region.x), cells(Axis::y, region.y)};
  }
  Box cells(int column, int band) const { return cells({{column, column + 1}, {band, band + 1}}); }

  /// The tile along an axis that holds a local cell.
  int holding(Axis axis, int cell) const { return std::min(cell / size_[axis], counts_[axis] - 1); }

  bool operator==(const Tiles& other) const { return marks_ == other.marks_; }

  /// The ring of places around the block counts as marked.
  bool marked(int column, int band) const { return marks_[place(column, band)] != 0; }
  void mark(int column, int band, bool value) { marks_[place(column, band)] = value ? 1 : 0; }

  /// Boxes of tiles that hold every marked one of `region`, and are cheap to sweep. They do not
  /// overlap, and come from the bottom up, then from left to right.
  std::vector<Box> cover(const Box& region) const;

 private:
  struct Cover;

  int edge(Axis axis, int tile) const {
    return tile == counts_[axis] ? cells_[axis] : tile * size_[axis];
  }
  std::size_t place(int column, int band) const {
    return static_cast<std::size_t>(std::ptrdiff_t{band + 1} * (counts_.x + 2) + column + 1);
  }
  Cover cheapest_cover(const Box& region) const;
  /// The cover of `bands` by boxes of their whole height, over the columns `runs`.
  Cover flat_cover(Range bands, std::vector<Range> runs) const;

  PerAxis<int> cells_;
  PerAxis<int> size_;
  PerAxis<int> counts_;
  std::vector<std::uint8_t> marks_;
};

}  // namespace slipline
