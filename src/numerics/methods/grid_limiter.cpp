#include "numerics/methods/grid_limiter.hpp"

namespace slipline {

GridLimiter::GridLimiter(const Grid& grid, const LimiterOptions& options, bool staggered)
    : GridLimiter(
          grid, options.slopes,
          [&](Slopes slopes) {
            LimiterOptions here = options;
            here.slopes = slopes;
            return make_limiter(here);
          },
          staggered) {}

GridLimiter::GridLimiter(const Grid& grid, Slopes slopes, const Factory& make, bool staggered) {
  for (const Axis axis : both_axes) {
    const GridAxis& cells = grid.mesh()[axis];
    limiters_[axis] = make(cells.uniform() ? Slopes::conventional : slopes);
    const auto stretch = [&](int i) {
      return staggered ? Stretch{cells.gap(i - 1), cells.gap(i), cells.gap(i + 1)}
                       : cells.stretch(i);
    };

    const int n = grid.cells(axis);
    const int count = static_cast<int>(limiters_[axis]->weights({1, 1, 1}).size());
    weights_[axis] = axis == Axis::x ? RowBuffer(std::max(count, 1), n)
                                     : RowBuffer(std::max(count, 1), 0, n + 2 * margin);
    for (int k = -margin; count > 0 && k < n + margin; ++k) {
      int run = 0;
      for (const double weight : limiters_[axis]->weights(stretch(grid.global(axis, k)))) {
        if (axis == Axis::x) {
          weights_.x[0][run++][k] = weight;
        } else {
          store(weights_.y[k + margin][run++], Batch(weight));
        }
      }
    }
  }
}

}  // namespace slipline
