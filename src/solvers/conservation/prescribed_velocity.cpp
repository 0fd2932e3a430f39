#include "solvers/conservation/prescribed_velocity.hpp"

#include "base/error.hpp"

namespace slipline {

PrescribedVelocity::PrescribedVelocity(const Grid& grid, const CellFormula& velocity)
    : grid_(grid), is_unsteady_(velocity.is_unsteady()), faces_(grid, 2) {
  for (const Axis axis : both_axes) {
    if (grid.ghosts(axis) == 0) continue;
    const Program& both = velocity.program;
    components_.emplace_back(
        grid,
        CellFormula{both.part({both.results[index(axis)]}), {}, {velocity.labels[index(axis)]}},
        Names{}, axis);
  }
}

void PrescribedVelocity::set_time(double time) {
  if (time_ && (!is_unsteady_ || time_ == time)) return;
  time_.reset();
  const Range columns = grid_.with_ghosts(Axis::x);
  const Range rows = grid_.with_ghosts(Axis::y);
  int run = 0;
  for (CellEvaluator& component : components_) {
    for (int j = rows.begin; j < rows.end; ++j) {
      copy(component.evaluate({columns.begin, j, columns.size()}, time),
           faces_[j].from(run) + columns.begin, 1, columns.size());
      if (const std::optional<Fault> fault = component.fault()) throw bad_input("{}", fault->story);
    }
    ++run;
  }
  extend_past_sides();
  time_ = time;
}

/// The velocity need have no value outside the domain. Continued in a straight line, it gives a
/// ghost cell the divergence of the cell inside.
void PrescribedVelocity::extend_past_sides() {
  for (const Axis axis : both_axes) {
    for (const bool upper : {false, true}) {
      if (!grid_.touches(axis, upper)) continue;
      const std::ptrdiff_t outward = (upper ? 1 : -1) * faces_.stride(axis);
      double* side = faces_[0][static_cast<int>(index(axis))] +
                     (upper ? grid_.cells(axis) : 0) * faces_.stride(axis);
      const Range along = grid_.with_ghosts(other(axis));
      for (int k = along.begin; k < along.end; ++k) {
        double* face = side + k * faces_.stride(other(axis));
        face[outward] = 2 * *face - face[-outward];
      }
    }
  }
}

/// Where the flow converges, the scalar rightly leaves its bounds.
Carrier PrescribedVelocity::carrier() const {
  return {.velocity =
              [this](Axis axis, const Strip& strip, int j) {
                return faces_[j][static_cast<int>(index(axis))] + strip.columns.begin;
              },
          .keeps_bounds = false};
}

double PrescribedVelocity::rate(Span cells) const {
  const RowGeometry row = grid_.geometry(cells.i, cells.j);
  const ConstRow lower = faces_[cells.j] + cells.i;
  const ConstRow upper = faces_[grid_.is_2d() ? cells.j + 1 : 0] + cells.i;
  Batch most(0.0);
  for_each_batch(cells.n, [&](int i, auto inside) {
    const Batch along_x = max(abs(load(lower[0] + i)), abs(load(lower[0] + i + 1)));
    const Batch along_y = max(abs(load(lower[1] + i)), abs(load(upper[1] + i)));
    most = max(most, inside(along_x * load(row.per_dx + i) + along_y * row.per_dy, most));
  });
  return max_of_lanes(most);
}

}  // namespace slipline
