#pragma once

#include "grid/field.hpp"

namespace slipline {

/// The widest strip of columns that is swept at once, so that its row buffers stay in cache.
inline constexpr int strip_width = 512;

/// The width of the buffers of a sweep.
inline int widest_strip(const Grid& grid) {
  return std::min(grid.cells(Axis::x), strip_width);
}

/// Some columns of a state, and the step that is taken from it.
struct Strip {
  const Field* state = nullptr;
  Range columns;
  double dt = 0;
  bool cautious = false;  ///< as in a Stage

  int width() const { return columns.size(); }
  /// Row j, with the strip's first column as cell 0.
  ConstRow row(int j) const { return (*state)[j] + columns.begin; }
};

/// A method in conservation form, as a source of fluxes for an upward sweep over a strip. The
/// sweep asks for across(-1), then for across(j) and along(j) of each row in turn; in 1D, for
/// along(0) alone. It may then overwrite row j, so a scheme keeps its own copy of what it needs.
class FluxScheme {
 public:
  virtual ~FluxScheme() = default;

  virtual void start(const Strip& strip) = 0;
  /// The x fluxes through the width + 1 faces of row j.
  virtual void along(int j, Row flux) = 0;
  /// The y fluxes between rows j and j + 1.
  virtual void across(int j, Row flux) = 0;
};

}  // namespace slipline
