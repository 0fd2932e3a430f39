#pragma once

#include <functional>

#include "numerics/sweep/sweep.hpp"

namespace slipline {

/// What the cells that a sweep has left out add to the statistics and to the report. A row of tiles
/// is measured again only when the sweep leaves out other cells of that row.
class StillStatistics {
 public:
  using Measure = std::function<void(Span cells, CellStatistics& statistics, RankReport& report)>;

  explicit StillStatistics(const Reductions& reductions) : reductions_(reductions) {}

  /// Call it if cells may have changed without being swept.
  void forget() { rows_.clear(); }
  /// Adds the cells that the latest run of `sweep` left out. It must be called after every step.
  void add(const Sweep& sweep, const Measure& measure, CellStatistics& statistics,
           RankReport& report);

 private:
  struct TileRow {
    std::vector<Range> swept;  ///< columns of tiles
    std::optional<std::vector<Range>> swept_when_measured;
    CellStatistics statistics{0};
    RankReport report;
  };

  const Reductions& reductions_;
  std::vector<TileRow> rows_;
};

}  // namespace slipline
