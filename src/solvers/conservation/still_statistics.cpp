#include "solvers/conservation/still_statistics.hpp"

namespace slipline {
namespace {

constexpr int tiles_in_a_part = 8;

/// The runs of `columns` that are not `swept`, which is sorted.
std::vector<Range> gaps(Range columns, const std::vector<Range>& swept) {
  std::vector<Range> found;
  int first = columns.begin;
  for (const Range& run : swept) {
    const int end = std::min(run.begin, columns.end);
    if (end > first) found.push_back({first, end});
    first = std::max(first, run.end);
  }
  if (columns.end > first) found.push_back({first, columns.end});
  return found;
}

}  // namespace

bool StillStatistics::renew(Measured& known, const std::vector<Range>& skipped, int stages) const {
  if (known.skipped == skipped) return false;
  known = {CellStatistics(variables_), skipped, RankReport(reductions_.blank())};
  known.report.stages = stages;
  return true;
}

void StillStatistics::add(const Sweep& sweep, const Measure& measure, CellStatistics& statistics,
                          RankReport& report) {
  const Tiles& tiles = sweep.tiles();
  const Box all = tiles.all();
  if (sweep.swept() == std::vector{all}) return forget();
  bands_.resize(static_cast<std::size_t>(all.y.end));
  for (Band& band : bands_) band.swept.clear();
  for (const Box& box : sweep.swept()) {
    for (int k = box.y.begin; k < box.y.end; ++k) bands_[k].swept.push_back(box.x);
  }

  const auto add_part = [&](Band& band, int number, int first) {
    Measured& part = band.parts[static_cast<std::size_t>(first / tiles_in_a_part)];
    const std::vector<Range> skipped =
        gaps({first, std::min(first + tiles_in_a_part, all.x.end)}, band.swept);
    if (renew(part, skipped, report.stages)) {
      for (const Range& run : skipped) {
        const Box cells = tiles.cells({run, {number, number + 1}});
        for (int j = cells.y.begin; j < cells.y.end; ++j)
          measure({cells.x.begin, j, cells.x.size()}, part.statistics, part.report);
      }
    }
    band.whole.statistics.add(part.statistics);
    band.whole.report.include(part.report);
  };
  int number = 0;
  for (Band& band : bands_) {
    std::ranges::sort(band.swept, {}, &Range::begin);
    if (renew(band.whole, gaps(all.x, band.swept), report.stages)) {
      band.parts.resize(
          static_cast<std::size_t>(round_up(all.x.end, tiles_in_a_part) / tiles_in_a_part));
      for (int first = 0; first < all.x.end; first += tiles_in_a_part)
        add_part(band, number, first);
    }
    statistics.add(band.whole.statistics);
    report.include(band.whole.report);
    ++number;
  }
}

}  // namespace slipline
