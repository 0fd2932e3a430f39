#include "solvers/incompressible/projection.hpp"

#include "solvers/incompressible/balanced_force.hpp"

namespace slipline {

ProjectionSolver::ProjectionSolver(const SolverContext& context)
    : IncompressibleSolver(context, context.system.roles(), WallCondition::zero_gradient,
                           Feedback::by_advection),
      wide_(context.scheme.projection == Projection::wide),
      has_outlet_(any_segment(context.sides, &Segment::gives_pressure)),
      viscosity_(context.physics.diffusivities.of(u)),
      force_boundaries_(grid_, potential_sides_, {Role::x_velocity, Role::y_velocity}),
      normal_halo_(immersion_ ? halo_of({{{u, v + 1}, {1, 1}, true}})
                              : halo_of({{{u, u + 1}, {1, 0}}, {{v, v + 1}, {0, 1}}})),
      pressure_halo_(halo_of({{{potential(), potential() + 1}, {1, 1}}})),
      velocity_halo_(halo_of(
          {carried_ghosts(), {{potential(), potential() + (is_incremental() ? 1 : 0)}, {2, 2}}})),
      face_halo_(halo_of({{{face_velocity(Axis::x), face_velocity(Axis::y)}, {1, 0}},
                          {{face_velocity(Axis::y), potential()}, {0, 1}}})),
      body_columns_(grid_.mesh(), carried_, context.reductions),
      side_gradients_(carried_boundaries_, carried_),
      has_free_sides_(any_segment(
          context.sides, [](const Segment& each) { return !each.is_periodic && !each.holds(u); })) {
  force_boundaries_.set_time(0);
  if (immersion_) immersed_faces_.emplace(grid_, *immersion_, face_velocity(Axis::x), viscosity_);
  if (any_segment(context.sides, &Segment::is_opening) || immersion_)
    open_.emplace(grid_, context.sides, carried_boundaries_, face_velocity(Axis::x),
                  context.stepping.duration);
  if (is_incremental()) {
    rhie_chow_.emplace(grid_, face_velocity(Axis::x), viscosity_);
    old_pressure_ = Field(grid_, 1);
  }
  if (sources_ && (is_incremental() || terms_.integrate(u) || terms_.integrate(v)))
    force_halo_.emplace(grid_, carried_.size(),
                        std::vector<Halo::Part>{{{u, u + 1}, {2, 0}}, {{v, v + 1}, {0, 2}}},
                        profile_);
  if (context.physics.mean_velocity)
    mean_flow_.emplace(context, potential(),
                       std::bind_front(&ProjectionSolver::response_to_impulse, this));
}

void ProjectionSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < height(); ++j) set_row(grid_, state[j], j, carried_.size(), initial);
  });
  project_given(state, 0);
}

void ProjectionSolver::adopt_flow(Field& state, const Field& /*before*/, double time) {
  if (rhie_chow_) rhie_chow_.emplace(grid_, face_velocity(Axis::x), viscosity_);
  if (immersion_) immersed_faces_->forget_corrections();
  project_given(state, time);
}

void ProjectionSolver::project_given(Field& state, double time) {
  grid_.comm().agree([&] { set_time(time); });
  if (open_) open_->hold_zero();
  if (immersion_) {
    set_faces(state);
    solve_from_faces(state, time, false);
    subtract_pressure_gradient<true>(state, 1);
  } else {
    fill_normal_ghosts(state);
    solve_from_cells(state, state, 1, time);
    subtract_pressure_gradient<false>(state, 1);
  }
  close_sides(state);
  if (mean_flow_) mean_flow_->keep(state, time);
  if (!rhie_chow_ && !mean_flow_) return;

  complete_state(state);
  const Field acceleration = find_pressure(state, time, true);
  if (mean_flow_ && !immersion_)
    mean_flow_->set_drive(state, mean_flow_->impulse_for(acceleration, {0, 0}));
  if (!rhie_chow_) return;
  for (int j = 0; j < height(); ++j)
    std::copy_n(acceleration[j][potential()], width(), state[j][potential()]);
  center_pressure(state);
}

void ProjectionSolver::before_sweep(const Stage& stage, RankReport& report) {
  if (open_) {
    report.watch([&] { set_time(stage.time); });
    open_->find_stresses(stage.in);
  }
  complete_sources(true);
  if (!rhie_chow_) return;
  fill_pressure(stage.in);
  rhie_chow_->advance(stage, sources_ ? &*sources_ : nullptr);
  if (immersion_) immersed_faces_->advance(stage);
}

void ProjectionSolver::set_time(double time) {
  IncompressibleSolver::set_time(time);
  if (immersion_) immersed_faces_->set_time(time);
}

/// A wall's face feels no force, as it feels no pressure gradient.
void ProjectionSolver::complete_sources(bool drops_idle) {
  if (!sources_) return;
  if (drops_idle && !has_outlet_ && !immersion_) drop_idle_forces(grid_, *sources_);
  if (force_halo_) force_halo_->exchange(*sources_);
  force_boundaries_.fill(*sources_);
  if (open_) open_->fill_forces(*sources_);
}

void ProjectionSolver::balance_forces_in(Field& state, double dt) const {
  if (!sources_) return;
  balance_forces(grid_, metrics_, *sources_, dt, state);
  for (int j = 0; immersion_ && j < height(); ++j) {
    for (const Axis axis : both_axes)
      immersed_cells_->add_to_force(*sources_, axis, j, dt,
                                    state[j][static_cast<int>(index(axis))]);
  }
}

/// The compact projection takes its face velocities from the cells, which must hold the plain
/// forces until then. The wide one projects the cells themselves.
void ProjectionSolver::after_sweep(const Stage& stage) {
  const double dt = stage.weight * stage.dt;
  if (open_) open_->add_drag(stage.out, dt);
  if (wide_ || is_incremental()) balance_forces_in(stage.out, dt);
}

ImplicitDiffusion::Push ProjectionSolver::before_diffusion(const Stage& stage, bool has_forces) {
  if (has_forces) complete_sources(true);
  if (!rhie_chow_) return {};
  const Field* forces = sources_ ? &*sources_ : nullptr;
  rhie_chow_->respond(stage, acting(stage), has_forces ? forces : nullptr);
  if (immersed_faces_)
    immersed_faces_->respond(stage, acting(stage), forces, drive_in(acting(stage)));
  return std::bind_front(&ProjectionSolver::add_pressure_force, this, std::cref(acting(stage)));
}

void ProjectionSolver::complete_guess(Field& state) {
  if (open_) open_->hold_given();
  fill_pressure(state);
}

/// The pressure of an incremental projection is that of the stages' own forces, and stays.
void ProjectionSolver::absorb_impulse(Field& state, double time, double duration) {
  complete_sources(false);
  if (wide_) balance_forces_in(state, 1);
  for (int j = 0; is_incremental() && j < height(); ++j)
    copy(state[j].from(potential()), old_pressure_[j], 1, width());
  project_cells(state, state, 1, time);
  if (mean_flow_) split_drive_ = 1 / duration * mean_flow_->keep(state, time);
  for (int j = 0; is_incremental() && j < height(); ++j)
    copy(old_pressure_[j], state[j].from(potential()), 1, width());
}

int ProjectionSolver::project_cells(Field& state, const Field& guess, double dt, double time) {
  fill_normal_ghosts(state);
  const int iterations = solve_from_cells(state, guess, dt, time);
  subtract_pressure_gradient<false>(state, dt);
  if (!wide_) balance_forces_in(state, dt);
  close_sides(state);
  return iterations;
}

int ProjectionSolver::project(const Stage& stage) {
  const int iterations = is_incremental() ? project_increment(stage) : project_by_chorin(stage);
  if (mean_flow_) keep_mean_flow(stage);
  if (stage.last) center_pressure(stage.out);
  return iterations;
}

/// Chorin's projection: solve for the pressure, and take its gradient from the faces and the cells.
int ProjectionSolver::project_by_chorin(const Stage& stage) {
  if (open_) open_->hold_new_faces();
  return project_cells(stage.out, stage.in, stage.weight * stage.dt, stage.out_time);
}

/// Implicit viscosity does not commute with the projection at a wall. So the old pressure acts
/// during the diffusion, and the projection finds only the rise in pressure, in rotational form
/// (Guermond, Minev and Shen 2006, section 3.3). With an outlet, the whole rotational term would be
/// unstable.
int ProjectionSolver::project_increment(const Stage& stage) {
  const double dt = stage.implicit.share * stage.dt;
  Field& state = stage.out;

  set_faces(state);
  if (open_) open_->hold_rise_since(acting(stage));

  const double rotational = (has_outlet_ ? 0.6 : 1) * viscosity_;
  const auto rhs = [&](int j, double* row) {
    face_outflow(state, j, row);
    const double* p = acting(stage)[j][potential()];
    double* kept = old_pressure_[j][0];
    const Batch scale = rotational * metrics_.y(j).per_width;
    for (int i = 0, n = width(); i < n; i += lanes) {
      const Batch outflow = load(row + i);
      store(kept + i, load(p + i) - scale * metrics_.x(i).per_width * outflow);
      store(row + i, (-1 / dt) * outflow);
    }
  };
  const int iterations = solve_poisson(rhs, state, state, stage.out_time);
  subtract_pressure_gradient<true>(state, dt);
  close_sides(state);
  for (int j = 0; j < height(); ++j) {
    const Row p = state[j].from(potential());
    transform(p, old_pressure_[j], p, 1, width(), std::plus<Batch>());
  }
  return iterations;
}

[[gnu::flatten]] void ProjectionSolver::add_pressure_force(const Field& state, Axis axis,
                                                           double factor, int j,
                                                           double* integrals) const {
  const double* p = state[j][potential()];
  const std::ptrdiff_t next = state.stride(axis);
  const Batch scale = factor * metrics_.y(j).width;
  const double drive = drive_in(state)[axis];
  with_axis(axis, [&](auto along) {
    for (int i = 0, n = width(); i < n; i += lanes) {
      const Batch gradient = mean_face_gradient(metrics_.along(along, i, j),
                                                metrics_.along(along, i, j, 1), p + i, next);
      store(integrals + i, load(integrals + i) - scale * metrics_.x(i).width * (gradient - drive));
    }
  });
  if (immersion_) immersed_cells_->add_to_gradient(state, axis, j, -factor, true, integrals);
}

void ProjectionSolver::set_faces(Field& state) {
  if (immersion_) immersed_cells_->fill(state);
  fill_normal_ghosts(state);
  rhie_chow_->set_faces(state);
  if (immersion_) immersed_faces_->set_faces(state);
  if (open_) open_->impose_inflow(state);
}

int ProjectionSolver::solve_from_faces(Field& state, double time, bool is_a_change) {
  const auto rhs = [&](int j, double* row) {
    face_outflow(state, j, row, is_a_change);
    for (int i = 0, n = width(); i < n; i += lanes) store(row + i, -load(row + i));
  };
  return solve_poisson(rhs, state, state, time);
}

void ProjectionSolver::close_sides(Field& state) const {
  if (!open_) return;
  open_->impose_inflow(state);
  open_->close_upper_outlets(state);
}

void ProjectionSolver::fetch_upper_faces(Field& state) {
  face_halo_.exchange(state);
  close_sides(state);
}

void ProjectionSolver::complete_state(Field& state) {
  velocity_halo_.exchange(state);
  carried_boundaries_.fill(state);
}

void ProjectionSolver::fill_normal_ghosts(Field& state) {
  normal_halo_.exchange(state);
  carried_boundaries_.fill(state);
}

void ProjectionSolver::fill_pressure(Field& state) const {
  potential_boundaries_.fill(state);
  if (open_) open_->fill_pressure(state);
}

int ProjectionSolver::solve_from_cells(Field& state, const Field& guess, double dt, double time) {
  return solve_poisson([&](int j, double* row) { cell_outflow(state, j, -1 / dt, row); }, state,
                       guess, time);
}

int ProjectionSolver::solve_poisson(const RightHandSide& rhs, Field& state, const Field& guess,
                                    double time) {
  const int iterations =
      poisson_.at(time).solve(rhs, guess, state, potential(),
                              open_ ? open_->sources() : std::vector<Poisson::PointSource>());
  pressure_halo_.exchange(state);
  fill_pressure(state);
  return iterations;
}

[[gnu::flatten]] void ProjectionSolver::cell_outflow(const Field& state, int j, double scale,
                                                     double* flux) const {
  const double* along = state[j][u];
  const Stencil across{state[j - 1].from(v), state[j].from(v), state[j + 1].from(v)};
  const Spacing<Batch> below = metrics_.y(j);
  const Spacing<Batch> above = metrics_.y(j + 1);
  for (int i = 0, n = width(); i < n; i += lanes) {
    const Spacing<Batch> left = metrics_.x(i);
    const Batch x_change = metrics_.x(i + 1).at_face(load(along + i), load(along + i + 1)) -
                           left.at_face(load(along + i - 1), load(along + i));
    const Batch y_change = above.at_face(load(across.at[0] + i), load(across.after[0] + i)) -
                           below.at_face(load(across.before[0] + i), load(across.at[0] + i));
    store(flux + i, scale * (x_change * below.width + y_change * left.width));
  }
}

/// Faces are interpolated from the cells before the cells change. Whole batches spill into the
/// ghost cells on the right, which complete_state() fills again; the faces of a wall come out as
/// exact zeros.
template <bool has_faces>
[[gnu::flatten]] void ProjectionSolver::subtract_pressure_gradient(Field& state, double dt) {
  const int n = width();
  const auto project_faces = [&](Axis axis, ConstRow below, Row above, int count, auto spacing) {
    const int normal = axis == Axis::x ? u : v;
    const int p = potential();
    double* faces = above[face_velocity(axis)];
    for (int i = 0; i < count; i += lanes) {
      const Spacing<Batch> face = spacing(i);
      const Batch before = has_faces
                               ? load(faces + i)
                               : face.at_face(load(below[normal] + i), load(above[normal] + i));
      store(faces + i, before - dt * face.face_gradient(load(below[p] + i), load(above[p] + i)));
    }
  };
  for (int j = -1; j < height(); ++j) {
    const Spacing<Batch> below = metrics_.y(j);
    const Spacing<Batch> above = metrics_.y(j + 1);
    project_faces(Axis::y, state[j], state[j + 1], n, [&](int /*i*/) { return metrics_.y(j + 1); });
    if (j < 0) continue;
    project_faces(Axis::x, state[j] - 1, state[j], n + 1, [&](int i) { return metrics_.x(i); });

    const Row cells = state[j];
    const double* p = cells[potential()];
    const std::ptrdiff_t up = state.stride(Axis::y);
    for (int i = 0; i < n; i += lanes) {
      const Batch x_push = mean_face_gradient(metrics_.x(i), metrics_.x(i + 1), p + i, 1);
      const Batch y_push = mean_face_gradient(below, above, p + i, up);
      store(cells[u] + i, load(cells[u] + i) - dt * x_push);
      store(cells[v] + i, load(cells[v] + i) - dt * y_push);
    }
    if (!immersion_) continue;
    for (const Axis axis : both_axes)
      immersed_cells_->add_to_gradient(state, axis, j, -dt, false,
                                       cells[static_cast<int>(index(axis))]);
  }
  if (!immersion_) return;
  immersed_faces_->shut(state, dt);
  immersed_cells_->fill(state);
}

[[gnu::flatten]] void ProjectionSolver::flow_row(const Field& state, int j, Row row) const {
  const Stencil cells{state[j - 1], state[j], state[j + 1]};
  const Spacing<Batch> y = metrics_.y(j);
  for (int i = 0, n = width(); i < n; i += lanes) {
    const auto velocity = load<2>(cells.at, i);
    store(row, i, velocity);
    store(row[x_speed] + i, abs(velocity[u]));
    store(row[y_speed] + i, abs(velocity[v]));
    store(row[vorticity] + i,
          metrics_.x(i).derivative(load(cells.at[v] + i - 1), velocity[v],
                                   load(cells.at[v] + i + 1)) -
              y.derivative(load(cells.before[u] + i), velocity[u], load(cells.after[u] + i)));
  }
  if (has_free_sides_) {
    side_gradients_.correct(state, {0, j, width()}, Axis::x, v, 1, row[vorticity]);
    side_gradients_.correct(state, {0, j, width()}, Axis::y, u, -1, row[vorticity]);
  }
  if (body_gradients_) {
    body_gradients_->each_cell(
        state, {0, j, width()}, carried_boundaries_.time(),
        [&](int i, auto gradient) { row[vorticity][i] = gradient(v).x - gradient(u).y; });
  }
  if (wide_) {
    cell_outflow(state, j, 1, row[net_outflow]);
  } else {
    face_outflow(state, j, row[net_outflow]);
  }
}

}  // namespace slipline
