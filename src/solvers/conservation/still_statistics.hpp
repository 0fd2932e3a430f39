#pragma once

#include <functional>

#include "numerics/sweep/sweep.hpp"

namespace slipline {

/// The statistics of the cells that a sweep has left out. Those of a row of tiles are measured
/// again only when other cells of it are left out.
class StillStatistics {
 public:
  using Measure = std::function<void(Span cells, CellStatistics& statistics)>;

  /// Call it if cells may have changed without being swept.
  void forget() { rows_.clear(); }
  /// Adds the cells that the latest run of `sweep` left out. It must be called after every step.
  void add(const Sweep& sweep, const Measure& measure, CellStatistics& statistics);

 private:
  struct TileRow {
    std::vector<Range> swept;  ///< columns of tiles
    std::optional<std::vector<Range>> swept_when_measured;
    CellStatistics statistics{0};
  };

  std::vector<TileRow> rows_;
};

}  // namespace slipline
