#include "mesh/metrics.hpp"

namespace slipline {

Metrics::Metrics(const Grid& grid, Interpolation interpolation) {
  const int swapped = interpolation == Interpolation::by_volume ? 1 : 0;
  for (const Axis axis : both_axes) {
    const GridAxis& cells = grid.mesh()[axis];
    buffers_[axis] =
        std::make_shared<RowBuffer>(sizeof(Spacing<double>) / sizeof(double), grid.cells(axis));
    const Row runs = (*buffers_[axis])[0];
    runs_[axis] = runs;
    for (int k = -margin; k < grid.cells(axis) + margin; ++k) {
      const int i = grid.global(axis, k);
      const double behind = cells.gap(i);
      const double ahead = cells.gap(i + 1);
      int run = 0;
      for (const double member :
           {cells.width(i), 1 / cells.width(i), 1 / behind, 0.5 * cells.width(i - swapped) / behind,
            0.5 * cells.width(i - 1 + swapped) / behind, ahead / behind / (behind + ahead),
            behind / ahead / (behind + ahead)}) {
        runs[run++][k] = member;
      }
    }
  }
}

}  // namespace slipline
