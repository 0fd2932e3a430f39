// The physical pressure of a ProjectionSolver, and its stream function: finding and reading them.
#include <numeric>

#include "solvers/incompressible/projection.hpp"
#include "solvers/incompressible/stream_function.hpp"

namespace slipline {

/// A stage's pressure lags, and depends on the step. The physical one is that which keeps the
/// present acceleration divergence-free.
Field ProjectionSolver::find_pressure(Field& state, double time, bool to_start_from) {
  Field acceleration(grid_, state_size());
  RankReport reported_by_the_next_step;
  find_sources(state, time, to_start_from ? Sources::of_stages : Sources::all,
               reported_by_the_next_step);
  if (open_) {
    reported_by_the_next_step.watch([&] { carried_boundaries_.set_time(time); });
    open_->find_stresses(state);
  }
  complete_sources(to_start_from);
  find_shear_rate(state);
  const Stage unit_time{state, nullptr, acceleration, 1, 1, time, time};
  advection_.take_implicit_terms(!immersion_);  // the sweep's own viscosity knows no body
  if (immersion_) immersed_fluxes_->find(state);
  sweep_.run(unit_time, {}, [&](const Box& strip, Span cells) {
    if (cells.j == strip.y.begin) advection_.start(unit_time, strip);
    advection_.prepare(cells.j);
    advection_.write_change(cells.j);
    if (sources_) terms_.add(acceleration, cells, 1, (*sources_)[cells.j] + cells.i);
  });
  if (moving_) immersed_cells_->add_swept(state, acceleration);
  if (wide_) balance_forces_in(acceleration, 1);
  if (open_) open_->add_drag(acceleration, 1);
  fill_normal_ghosts(acceleration);
  if (open_)
    open_->impose_acceleration(acceleration, to_start_from ? std::nullopt : std::optional(time));
  if (immersion_) {
    rhie_chow_->set_faces(acceleration);  // there are no corrections yet
    immersed_faces_->set_accelerations(acceleration, sources_ ? &*sources_ : nullptr);
    open_->shut_all_but_outlets(acceleration);
    solve_from_faces(acceleration, time, true);
  } else {
    solve_from_cells(acceleration, acceleration, 1, time);
  }
  return acceleration;
}

/// With bodies, the field `p` is the pressure that the stages keep up to date.
void ProjectionSolver::read_fluid_pressure(const Field& state, std::span<double> values) const {
  auto value = values.begin();
  for (int j = 0; j < height(); ++j) {
    const auto shares = value;
    find_fluid_shares(grid_.mesh(), grid_.global(Axis::y, j), grid_.block().x, &*shares);
    for (int i = 0; i < width(); ++i, ++value) *value = *value > 0 ? state[j][potential()][i] : 0;
  }
}

/// Only an outlet fixes the pressure's level. A body that touches a side feels that level, so
/// without an outlet the mean is set to zero.
void ProjectionSolver::center_pressure(Field& state) const {
  if (!immersion_ || has_outlet_) return;
  std::array<double, 2> sums{};
  for (int j = 0; j < height(); ++j) {
    immersed_cells_->each_fluid_part(j, [&](Span cells, const double* widths) {
      const double dy = grid_.volumes(0, j).dy;
      sums[0] +=
          dy * std::inner_product(widths, widths + cells.n, state[j][potential()] + cells.i, 0.0);
      sums[1] += dy * std::reduce(widths, widths + cells.n);
    });
  }
  grid_.comm().reduce(sums, MPI_SUM);
  for (int j = 0; j < height(); ++j) {
    for (int i = 0; i < width(); ++i) state[j][potential()][i] -= sums[0] / sums[1];
  }
}

void ProjectionSolver::read_potential(Field& state, double time, const std::string& name,
                                      std::span<double> values) {
  if (name == "p" && immersion_) return read_fluid_pressure(state, values);
  if (name == "p") {
    const Field acceleration = find_pressure(state, time, false);
    return poisson_.at(time).read_centered(acceleration, potential(), values);
  }
  const auto velocity = [&](Axis axis, int i, int j) {
    const double* cell = state[j][static_cast<int>(index(axis))] + i;
    return wide_ ? 0.5 * (cell[-state.stride(axis)] + *cell) : state[j][face_velocity(axis)][i];
  };
  find_stream_function(grid_, velocity, values);
}

}  // namespace slipline
