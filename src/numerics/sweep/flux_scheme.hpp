#pragma once

#include <memory>

#include "numerics/time/solver.hpp"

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

/// Some columns of a state, and the step that is taken from it.
struct Strip {
  Strip() = default;
  Strip(const Stage& stage, const Box& cells)
      : state(&stage.in),
        other(stage.base != nullptr ? stage.base : &stage.out),
        columns(cells.x),
        rows(cells.y),
        time(stage.time),
        dt(stage.dt),
        guard_positivity(stage.guard_positivity),
        leaves_implicit(stage.leaves_implicit) {}

  int width() const { return columns.size(); }
  /// Row j, with the strip's first column as cell 0.
  ConstRow row(int j) const { return (*state)[j] + columns.begin; }

  /// What the sweep will next need from memory, while it finds row j's fluxes along `axis`.
  ConstRow upcoming(Axis axis, int j) const {
    const int last = rows.end - 1;
    return axis == Axis::x ? row(std::min(j + 3, last))
                           : (*other)[std::min(j + 1, last)] + columns.begin;
  }

  const Field* state = nullptr;
  const Field* other = nullptr;  ///< the second field that the stage reads or writes
  Range columns;
  Range rows;
  double time = 0;
  double dt = 0;
  bool guard_positivity = false;
  bool leaves_implicit = false;
};

/// A method in conservation form, as a source of fluxes for an upward sweep over a strip. The
/// sweep asks for y_fluxes() below the first row, then for y_fluxes(j) and x_fluxes(j) of each row
/// in turn; in 1D, for x_fluxes(0) alone. It may then overwrite row j, so a scheme keeps its own
/// copy of what it needs.
class FluxScheme {
 public:
  virtual ~FluxScheme() = default;

  virtual void start(const Strip& strip) = 0;
  /// The x fluxes through the width + 1 faces of row j.
  virtual void x_fluxes(int j, Row flux) = 0;
  /// The y fluxes between rows j and j + 1.
  virtual void y_fluxes(int j, Row flux) = 0;
  /// After the fluxes of row j: adds to its time derivatives the forces that must match those
  /// fluxes.
  virtual void add_rates(int /*j*/, Row /*rates*/) {}
  virtual bool has_rates() const { return false; }
};

/// A FluxScheme that adds to the fluxes of another, or changes some.
class SchemeAround : public FluxScheme {
 public:
  void add_rates(int j, Row rates) final { inner_->add_rates(j, rates); }
  bool has_rates() const final { return inner_ && inner_->has_rates(); }

 protected:
  explicit SchemeAround(std::unique_ptr<FluxScheme> inner) : inner_(std::move(inner)) {}

  std::unique_ptr<FluxScheme> inner_;
};

}  // namespace slipline
