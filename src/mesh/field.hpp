#pragma once

#include <slipline/detail/row.hpp>
#include "mesh/grid.hpp"

namespace slipline {

/// Some variables on this rank's cells and on the ghost cells around them.
class Field {
 public:
  Field() = default;
  Field(const Grid& grid, int variables)
      : variables_(variables),
        ghost_rows_(grid.ghosts(Axis::y)),
        rows_(variables, grid.cells(Axis::x), grid.cells(Axis::y) + 2 * ghost_rows_) {}

  int variables() const { return variables_; }

  /// Local row j; ghost rows have j < 0 and j >= ny.
  Row operator[](int j) { return rows_[j + ghost_rows_]; }
  ConstRow operator[](int j) const { return rows_[j + ghost_rows_]; }

  /// The distance between a value and its neighbour along an axis.
  std::ptrdiff_t stride(Axis axis) const {
    return axis == Axis::x ? 1 : rows_[0].pitch * variables_;
  }

  double* data() { return rows_.data(); }

  /// Where a value lies in data(), on a rank whose block is `width` cells wide.
  static std::ptrdiff_t offset(const Grid& grid, int variables, int width, int variable, int i,
                               int j) {
    const std::ptrdiff_t row = j + grid.ghosts(Axis::y);
    return (row * variables + variable) * pitch_for(width) + margin + i;
  }

 private:
  int variables_ = 0;
  int ghost_rows_ = 0;
  RowBuffer rows_;
};

}  // namespace slipline
