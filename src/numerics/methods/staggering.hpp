#pragma once

#include "mesh/grid.hpp"

namespace slipline {

/// How one step of a staggered scheme cuts the cells along an axis. Staggered cell k runs from the
/// centre of the grid's cell k - 1 to that of cell k. A step cuts each cell in two, at a centre or
/// at a face of the grid, and joins the upper part of cell k to the lower part of cell k + 1.
class Staggering {
 public:
  enum Quantity {
    per_width,
    per_lower,  ///< 1 / the length of the part below the cut
    per_upper,
    offset,      ///< of the cut from the cell's middle, in widths
    moment,      ///< what a unit slope moves from the lower part to the upper
    per_joined,  ///< 1 / the width of the new cell
    next_share,  ///< of cell k + 1 in the new cell
    quantities
  };

  Staggering(const Grid& grid, Axis axis, bool from_staggered);

  /// From local cell k on.
  const double* run(Quantity quantity, int k) const { return runs_[0][quantity] + k; }

 private:
  RowBuffer runs_;
};

}  // namespace slipline
