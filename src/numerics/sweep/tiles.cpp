#include "numerics/sweep/tiles.hpp"

namespace slipline {
namespace {

// A box costs as much as if it had this many more cells. A method must fill its buffers below the
// first row, and pays for each call of a row function.
constexpr double extra_rows = 1.5;
constexpr int extra_columns = 32;

}  // namespace

struct Tiles::Cover {
  std::vector<Range> runs;  ///< the columns that have a marked tile
  std::vector<Box> boxes;
  double cost = 0;
};

Tiles::Tiles(const Grid& grid)
    : cells_{grid.cells(Axis::x), grid.cells(Axis::y)},
      size_{grid.is_2d() ? 2 * margin : 16 * margin, margin},
      counts_{std::max(cells_.x / size_.x, 1), std::max(cells_.y / size_.y, 1)},
      marks_(place(counts_.x, counts_.y) + 1, 1) {}

std::vector<Box> Tiles::cover(const Box& region) const {
  return cheapest_cover(region).boxes;
}

/// The bands are swept as one, or else as their lower and their upper half would be.
// NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the bands
Tiles::Cover Tiles::cheapest_cover(const Box& region) const {
  if (region.y.size() == 1) {
    std::vector<Range> runs;
    for (int column = region.x.begin; column < region.x.end; ++column) {
      if (!marked(column, region.y.begin)) continue;
      const int first = column;
      while (column < region.x.end && marked(column, region.y.begin)) ++column;
      runs.push_back({first, column});
    }
    return flat_cover(region.y, std::move(runs));
  }
  const int middle = region.y.begin + region.y.size() / 2;
  Cover lower = cheapest_cover({region.x, {region.y.begin, middle}});
  const Cover upper = cheapest_cover({region.x, {middle, region.y.end}});
  lower.runs.insert(lower.runs.end(), upper.runs.begin(), upper.runs.end());
  Cover both = flat_cover(region.y, std::move(lower.runs));
  if (both.cost <= lower.cost + upper.cost) return both;
  lower.boxes.insert(lower.boxes.end(), upper.boxes.begin(), upper.boxes.end());
  return {std::move(both.runs), std::move(lower.boxes), lower.cost + upper.cost};
}

Tiles::Cover Tiles::flat_cover(Range bands, std::vector<Range> runs) const {
  std::ranges::sort(runs, {}, &Range::begin);
  Cover cover;
  for (const Range& run : runs) {
    if (cover.runs.empty() || (run.begin - cover.runs.back().end) * size_.x > extra_columns) {
      cover.runs.push_back(run);
    } else {
      cover.runs.back().end = std::max(cover.runs.back().end, run.end);
    }
  }
  for (const Range& run : cover.runs) {
    const Box box = cells(cover.boxes.emplace_back(Box{run, bands}));
    cover.cost += (box.x.size() + extra_columns) * (box.y.size() + extra_rows);
  }
  return cover;
}

}  // namespace slipline
