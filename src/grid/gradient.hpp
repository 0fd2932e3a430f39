#pragma once

#include "grid/field.hpp"

namespace slipline {

/// The derivative at a cell centre of the parabola through it and its two neighbours.
inline double derivative(double before, double at, double after, const Stretch& cell) {
  const double behind = 0.5 * (cell.before + cell.width);
  const double ahead = 0.5 * (cell.width + cell.after);
  return ((at - before) * (ahead / behind) + (after - at) * (behind / ahead)) / (behind + ahead);
}

/// The gradient of one variable in local cell (i, j), whose row is `rows.at`.
inline PerAxis<double> gradient(const Grid& grid, Stencil rows, int variable, int i, int j) {
  const double* at = rows.at[variable] + i;
  const double along_x =
      derivative(at[-1], at[0], at[1], grid.mesh().x.stretch(grid.global(Axis::x, i)));
  if (!grid.is_2d()) return {along_x, 0};
  return {along_x, derivative(rows.before[variable][i], at[0], rows.after[variable][i],
                              grid.mesh().y.stretch(grid.global(Axis::y, j)))};
}

}  // namespace slipline
