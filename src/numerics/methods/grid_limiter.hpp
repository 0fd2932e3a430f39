#pragma once

#include <memory>

#include "mesh/grid.hpp"
#include "numerics/methods/limiters.hpp"

namespace slipline {

/// A limiter with its weights for this rank's cells. A uniform axis gets the textbook form.
class GridLimiter {
 public:
  using Factory = std::function<std::unique_ptr<RowLimiter>(Slopes)>;

  /// Staggered cell k runs from the centre of the grid's cell k - 1 to that of cell k.
  GridLimiter(const Grid& grid, const LimiterOptions& options, bool staggered = false);
  GridLimiter(const Grid& grid, Slopes slopes, const Factory& make, bool staggered = false);

  void slopes(Axis axis, Span cells, ConstRow backward, ConstRow forward, Row slopes,
              int variables) const {
    limiters_[axis]->slopes(backward, forward, weights(axis, cells), slopes, variables, cells.n);
  }

  void faces(Axis axis, Span cells, Stencil w, Faces faces, std::span<const Role> roles) const {
    limiters_[axis]->faces(w, weights(axis, cells), faces, roles, cells.n);
  }

  const RowLimiter& along(Axis axis) const { return *limiters_[axis]; }
  RowWeights weights(Axis axis, Span cells) const {
    if (axis == Axis::x) return {weights_.x[0] + cells.i, 1};
    return {weights_.y[cells.j + margin], 0};
  }

 private:
  PerAxis<std::unique_ptr<RowLimiter>> limiters_;
  PerAxis<RowBuffer> weights_;
};

}  // namespace slipline
