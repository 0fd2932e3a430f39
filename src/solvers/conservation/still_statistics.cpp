#include "solvers/conservation/still_statistics.hpp"

namespace slipline {

void StillStatistics::add(const Sweep& sweep, const Measure& measure, CellStatistics& statistics,
                          RankReport& report) {
  const Tiles& tiles = sweep.tiles();
  const Box all = tiles.all();
  if (sweep.swept() == std::vector{all}) return forget();
  rows_.resize(static_cast<std::size_t>(all.y.end));
  for (TileRow& row : rows_) row.swept.assign(1, {all.x.end, all.x.end});  // closes the last gap
  for (const Box& box : sweep.swept()) {
    for (int k = box.y.begin; k < box.y.end; ++k) rows_[k].swept.push_back(box.x);
  }

  int number = 0;
  for (TileRow& row : rows_) {
    std::ranges::sort(row.swept, {}, &Range::begin);
    if (row.swept != row.swept_when_measured) {
      row.swept_when_measured = row.swept;
      row.statistics = CellStatistics(static_cast<int>(statistics.variables.size()));
      row.report = RankReport(reductions_.blank());
      row.report.stages = report.stages;
      int first = 0;
      for (const Range& run : row.swept) {
        const Box gap = tiles.cells({{first, run.begin}, {number, number + 1}});
        for (int j = gap.y.begin; j < gap.y.end && !is_empty(gap); ++j) {
          measure({gap.x.begin, j, gap.x.size()}, row.statistics, row.report);
        }
        first = run.end;
      }
    }
    statistics.add(row.statistics);
    report.include(row.report);
    ++number;
  }
}

}  // namespace slipline
