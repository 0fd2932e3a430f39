#include "numerics/methods/staggering.hpp"

namespace slipline {

Staggering::Staggering(const Grid& grid, Axis axis, bool from_staggered)
    : runs_(quantities, grid.cells(axis)) {
  if (grid.ghosts(axis) == 0) return;  // all zero: nothing crosses the axis that a 1D grid lacks
  const GridAxis& cells = grid.mesh()[axis];
  const auto upper = [&](int k) { return 0.5 * cells.width(grid.global(axis, k)); };
  const auto lower = [&](int k) { return upper(from_staggered ? k - 1 : k); };
  const auto width = [&](int k) { return lower(k) + upper(k); };
  const Row table = runs_[0];
  for (int k = -margin; k < grid.cells(axis) + margin; ++k) {
    const double cut = 0.5 * (lower(k) - upper(k));
    table[per_width][k] = 1 / width(k);
    table[per_lower][k] = 1 / lower(k);
    table[per_upper][k] = 1 / upper(k);
    table[offset][k] = cut / width(k);
    table[moment][k] = 0.5 * upper(k) * (lower(k) / width(k));
    table[per_joined][k] = 1 / (upper(k) + lower(k + 1));
    table[next_share][k] = lower(k + 1) / (upper(k) + lower(k + 1));
  }
}

}  // namespace slipline
