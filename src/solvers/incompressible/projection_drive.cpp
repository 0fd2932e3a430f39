// The part of a ProjectionSolver that keeps a MeanFlow.
#include "solvers/incompressible/projection.hpp"

namespace slipline {

/// What the sides and the bodies give is no part of a response, so that of no impulse is taken off.
Field ProjectionSolver::response_to_impulse(Axis axis) {
  Field unit(grid_, state_size());
  const int along = static_cast<int>(index(axis));
  for (int j = -1; j <= height(); ++j) {
    for (const int k : {along, face_velocity(axis)}) std::fill_n(unit[j][k] - 1, width() + 2, 1.0);
  }
  if (!immersion_) return unit;

  grid_.comm().agree([&] { set_time(grid_.mesh().cuts->bodies().front().course.since); });
  immersed_faces_->set_accelerations(unit, &unit);
  open_->hold_zero();
  solve_from_faces(unit, 0, true);
  subtract_pressure_gradient<true>(unit, 1);
  close_sides(unit);
  Field given(grid_, state_size());
  immersed_cells_->fill(given);
  close_sides(given);
  for (int j = 0; j <= height(); ++j)
    subtract(unit[j], given[j], unit[j], potential(), width() + 1);
  return unit;
}

/// Where the drive acts in the implicit half, this finds its change, and otherwise all of it.
void ProjectionSolver::keep_mean_flow(const Stage& stage) {
  MeanFlow& flow = mean_flow_.value();
  const double dt = pressure_dt(stage);
  const Point before = has_corrections() ? flow.drive_in(acting(stage)) : Point{0, 0};
  flow.set_drive(stage.out,
                 before + 1 / dt * flow.keep(stage.out, stage.out_time, immersion_ ? dt : 0));
  split_drive_ = {0, 0};
}

}  // namespace slipline
