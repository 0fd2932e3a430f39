#pragma once

#include <memory>

#include "grid/grid.hpp"
#include "rows/limiters.hpp"

namespace slipline {

/// Some cells of one row: `n` of them, from local cell (i, j) on.
struct Span {
  int i;
  int j;
  int n;
};

/// A limiter with its weights for this rank's cells. A uniform axis gets the textbook form.
class GridLimiter {
 public:
  GridLimiter(const Grid& grid, const LimiterOptions& options);

  void slopes(Axis axis, Span cells, ConstRow backward, ConstRow forward, Row slopes,
              int variables) const {
    limiters_[axis]->slopes(backward, forward, weights(axis, cells), slopes, variables, cells.n);
  }

  void faces(Axis axis, Span cells, Stencil w, Faces faces, std::span<const Role> roles) const {
    limiters_[axis]->faces(w, weights(axis, cells), faces, roles, cells.n);
  }

 private:
  RowWeights weights(Axis axis, Span cells) const {
    if (axis == Axis::x) return {weights_.x[0] + cells.i, 1};
    return {weights_.y[cells.j + margin], 0};
  }

  PerAxis<std::unique_ptr<RowLimiter>> limiters_;
  PerAxis<RowBuffer> weights_;
};

}  // namespace slipline
