#include "solvers/conservation/still_statistics.hpp"

namespace slipline {

void StillStatistics::add(const Sweep& sweep, const Measure& measure, CellStatistics& statistics) {
  const Tiles& tiles = sweep.tiles();
  const Box all = tiles.all();
  if (sweep.swept() == std::vector{all}) return forget();
  bands_.resize(static_cast<std::size_t>(all.y.end));
  for (Band& band : bands_) band.swept.assign(1, {all.x.end, all.x.end});  // closes the last gap
  for (const Box& box : sweep.swept()) {
    for (int k = box.y.begin; k < box.y.end; ++k) (bands_.begin() + k)->swept.push_back(box.x);
  }

  int number = 0;
  for (Band& band : bands_) {
    std::ranges::sort(band.swept, {}, &Range::begin);
    if (band.swept != band.swept_when_measured) {
      band.swept_when_measured = band.swept;
      band.statistics = CellStatistics(static_cast<int>(statistics.variables.size()));
      int first = 0;
      for (const Range& run : band.swept) {
        const Box gap = tiles.cells({{first, run.begin}, {number, number + 1}});
        for (int j = gap.y.begin; j < gap.y.end && !is_empty(gap); ++j) {
          measure({gap.x.begin, j, gap.x.size()}, band.statistics);
        }
        first = run.end;
      }
    }
    statistics.add(band.statistics);
    ++number;
  }
}

}  // namespace slipline
