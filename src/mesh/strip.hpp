#pragma once

#include "mesh/field.hpp"

namespace slipline {

/// The widest strip of columns that is swept at once, so that its row buffers stay in cache.
inline constexpr int strip_width = 1024;

/// The width of the buffers of a sweep.
inline int widest_strip(const Grid& grid) {
  return std::min(grid.cells(Axis::x), strip_width);
}

/// Calls `visit(Range)` for parts of `columns` that are about equal, and no wider than `widest`.
template <class Visit>
void for_each_part(Range columns, int widest, Visit visit) {
  const int parts = (columns.size() + widest - 1) / widest;
  const int width = round_up((columns.size() + parts - 1) / parts, margin);
  for (int first = columns.begin; first < columns.end; first += width) {
    visit(Range{first, std::min(first + width, columns.end)});
  }
}

/// Some columns of a state that are swept from the bottom up, and the step that is taken from them.
struct Strip {
  const Field* state = nullptr;
  const Field* other = nullptr;  ///< the second field that the stage reads or writes
  Range columns;
  Range rows;
  double time = 0;
  double dt = 0;
  bool guard_positivity = false;  ///< as in Attempt

  int width() const { return columns.size(); }
  /// Row j, with the strip's first column as cell 0.
  ConstRow row(int j) const { return (*state)[j] + columns.begin; }

  /// What the sweep will next need from memory, while it finds row j's fluxes along `axis`.
  ConstRow upcoming(Axis axis, int j) const {
    const int last = rows.end - 1;
    return axis == Axis::x ? row(std::min(j + 3, last))
                           : (*other)[std::min(j + 1, last)] + columns.begin;
  }
};

}  // namespace slipline
