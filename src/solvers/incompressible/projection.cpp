#include "solvers/incompressible/projection.hpp"

#include "numerics/methods/methods.hpp"
#include "solvers/incompressible/balanced_force.hpp"

namespace slipline {

ProjectionSolver::ProjectionSolver(const SolverContext& context)
    : IncompressibleSolver(context, context.system.roles(), WallCondition::zero_gradient,
                           Feedback::by_advection),
      wide_(context.scheme.projection == Projection::wide),
      keeps_energy_(method_entry(context.scheme.method).keeps_energy),
      has_outlet_(any_segment(context.sides, &Segment::gives_pressure)),
      viscosity_(implicit_ ? implicit_->diffusivity(u) : Diffusivity()),
      force_boundaries_(grid_, potential_sides_, {Role::x_velocity, Role::y_velocity}),
      normal_halo_(immersion_ ? halo_of({{{u, v + 1}, {1, 1}, true}})
                              : halo_of({{{u, u + 1}, {1, 0}}, {{v, v + 1}, {0, 1}}})),
      pressure_halo_(halo_of({{{potential(), potential() + 1}, {1, 1}}})),
      velocity_halo_(halo_of({carried_ghosts(),
                              {{potential(), potential() + (is_incremental() ? 1 : 0)},
                               has_corrections() ? PerAxis<int>{2, 2} : PerAxis<int>{1, 1}}})),
      face_halo_(halo_of({{{face_velocity(Axis::x), face_velocity(Axis::y)}, {1, 0}},
                          {{face_velocity(Axis::y), potential()}, {0, 1}}})),
      body_columns_(grid_.mesh(), carried_, context.reductions),
      side_gradients_(carried_boundaries_, carried_),
      has_free_sides_(any_segment(
          context.sides, [](const Segment& each) { return !each.is_periodic && !each.holds(u); })) {
  force_boundaries_.set_time(0);
  if (has_moving_bodies(grid_.mesh()))
    moving_.emplace(grid_, context.sides, MovingBodies::Coupling::added_mass,
                    context.stepping.is_fixed, context.reductions);
  if (immersion_) immersed_faces_.emplace(grid_, *immersion_, face_velocity(Axis::x), viscosity_);
  if (any_segment(context.sides, &Segment::is_opening) || immersion_)
    open_.emplace(grid_, metrics_, context.sides, carried_boundaries_, face_velocity(Axis::x),
                  context.stepping.duration);
  if (has_corrections()) rhie_chow_.emplace(grid_, metrics_, face_velocity(Axis::x), viscosity_);
  if (is_incremental()) old_pressure_ = Field(grid_, 1);
  if (sources_ && (has_corrections() || terms_.integrate(u) || terms_.integrate(v)))
    force_halo_.emplace(grid_, carried_.size(),
                        std::vector<Halo::Part>{{{u, u + 1}, {2, 0}}, {{v, v + 1}, {0, 2}}},
                        profile_);
  if (context.physics.mean_velocity)
    mean_flow_.emplace(context, layout(),
                       std::bind_front(&ProjectionSolver::response_to_impulse, this));
}

void ProjectionSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < height(); ++j) set_row(grid_, state[j], j, carried_.size(), initial);
  });
  project_given(state, 0);
}

void ProjectionSolver::adopt_flow(Field& state, const Field& /*before*/, double time) {
  if (rhie_chow_) rhie_chow_.emplace(grid_, metrics_, face_velocity(Axis::x), viscosity_);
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
    immersed_cells_->complete_projection(state);
  } else {
    fill_normal_ghosts(state);
    solve_from_cells(state, state, 1, time);
    subtract_pressure_gradient<false>(state, 1);
  }
  close_sides(state);
  if (mean_flow_) mean_flow_->keep(state, time);
  if (!is_incremental() && !mean_flow_) return;

  complete_state(state);
  const Field acceleration = find_pressure(state, time, true);
  if (mean_flow_ && !immersion_)
    mean_flow_->set_drive(state, mean_flow_->impulse_for(acceleration, {0, 0}));
  if (!is_incremental()) return;
  for (int j = 0; j < height(); ++j)
    std::copy_n(acceleration[j][potential()], width(), state[j][potential()]);
  center_pressure(state);
  if (!moving_ || moving_->has_loads()) return;
  RankReport report(context_.reductions.blank());
  complete_state(state);
  find_shear_rate(state);
  measure_forces(state, report);
  moving_->start(fluid_loads(report, 0));
}

void ProjectionSolver::before_sweep(const Stage& stage, RankReport& report) {
  if (open_) {
    report.watch([&] { set_time(stage.time); });
    open_->find_stresses(stage.in);
  }
  if (moving_ && stage.base == nullptr) add_uncounted_momentum(stage.in, 1 / stage.dt, report);
  complete_sources(true);
  if (is_incremental()) fill_pressure(stage.in);
  if (!rhie_chow_) return;
  rhie_chow_->advance(stage, sources_ ? &*sources_ : nullptr, !has_implicit_diffusion_);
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
  balance_forces(grid_, metrics_.view(), *sources_, dt, state);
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
  for (int j = 0; is_incremental() && !rhie_chow_ && j < height(); ++j)
    push_row(stage.in[j][potential()], stage.in.stride(Axis::y), dt, j, stage.out[j]);
}

ImplicitDiffusion::Push ProjectionSolver::before_diffusion(const Stage& stage, bool has_forces) {
  if (has_forces) complete_sources(true);
  if (!rhie_chow_) return {};
  const Field* forces = sources_ ? &*sources_ : nullptr;
  if (has_implicit_diffusion_)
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
///
/// The cells feel less of a rough pressure than the faces do, and the difference takes energy from
/// the flow. A mere rise in pressure takes next to none, so the method `central` comes this way
/// too.
int ProjectionSolver::project_increment(const Stage& stage) {
  const double dt = pressure_dt(stage);
  Field& state = stage.out;

  rhie_chow_ ? set_faces(state) : fill_normal_ghosts(state);
  if (open_) open_->hold_rise_since(acting(stage));

  const double rotational = !rhie_chow_ ? 0 : has_outlet_ ? 0.6 : 1;
  const auto rhs = [&](int j, double* row) {
    rhie_chow_ ? face_outflow(state, j, row) : cell_outflow(state, j, 1, row);
    const double* p = acting(stage)[j][potential()];
    double* kept = old_pressure_[j][0];
    const MetricsView metrics = metrics_.view();
    const Coefficient viscosity = viscosity_.in_cells(j);
    const Batch per_dy = metrics.y(j).per_width;
    const Batch factor(-1 / dt);
    for (int i = 0, n = width(); i < n; i += lanes) {
      const Batch outflow = load(row + i);
      store(kept + i,
            load(p + i) - rotational * viscosity.at(i) * per_dy * metrics.x(i).per_width * outflow);
      store(row + i, factor * outflow);
    }
  };
  const int iterations = solve_poisson(rhs, state, state, stage.out_time);
  rhie_chow_ ? subtract_pressure_gradient<true>(state, dt)
             : subtract_pressure_gradient<false>(state, dt);
  close_sides(state);
  for (int j = 0; j < height(); ++j) {
    const Row p = state[j].from(potential());
    transform(p, old_pressure_[j], p, 1, width(), std::plus<Batch>());
  }
  return iterations;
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
  open_->close_upper_outlets(
      state, [&](CellIndex cell) { return immersion_ ? immersed_cells_->blown_into(cell) : 0; });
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

}  // namespace slipline
