#pragma once

#include <functional>

#include "numerics/sweep/sweep.hpp"

namespace slipline {

/// The statistics of the cells that a sweep has left out. A row of tiles is measured again only
/// when the sweep leaves out other cells of that row.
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
