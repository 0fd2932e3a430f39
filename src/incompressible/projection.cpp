#include "incompressible/projection.hpp"

namespace slipline {

ProjectionSolver::ProjectionSolver(const Grid& grid, const System& momentum, const Sides& sides,
                                   const SchemeOptions& options, const Forces& forces,
                                   Reductions& reductions, Profile& profile)
    : FlowSolver(grid, momentum, momentum.roles(), sides, options, forces,
                 WallCondition::zero_gradient, reductions, profile),
      wide_(options.projection == Projection::wide),
      normal_halo_(halo_of({{{u, u + 1}, {1, 0}}, {{v, v + 1}, {0, 1}}})),
      pressure_halo_(halo_of({{{potential(), potential() + 1}, {1, 1}}})),
      velocity_halo_(halo_of({carried_ghosts()})),
      face_halo_(halo_of({{{face_velocity(Axis::x), face_velocity(Axis::y)}, {1, 0}},
                          {{face_velocity(Axis::y), potential()}, {0, 1}}})) {}

void ProjectionSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < height(); ++j) set_row(grid_, state[j], j, carried_.size(), initial);
  });
  solve_pressure(state, state, 1);
  correct(state, 1);
}

/// Between two walls, pressure holds any force across them that is the same all along them. Left
/// to the Poisson solve, the rounding of that pressure over the narrowest cell would stir the
/// fluid. So each line of cells loses its greatest force, which is exact on any number of ranks.
void ProjectionSolver::drop_idle_forces() {
  for (const Axis axis : both_axes) {
    const GridAxis& lines = grid_.mesh()[axis];
    if (!forces_ || lines.periodic()) continue;
    std::vector<double> held(static_cast<std::size_t>(lines.cells()) + 2, -infinity);
    // The corners of a block may hold no state.
    const auto each_force = [&](int past_the_ends, auto visit) {
      const PerAxis<int> past{axis == Axis::x ? 1 : past_the_ends,
                              axis == Axis::y ? 1 : past_the_ends};
      double* line = held.data() + 1 + grid_.global(axis, 0);
      for (int j = -past.y; j < height() + past.y; ++j) {
        double* force = (*forces_)[j][axis == Axis::x ? u : v];
        for (int i = -past.x; i < width() + past.x; ++i)
          visit(force[i], line[axis == Axis::x ? i : j]);
      }
    };
    each_force(0, [](double force, double& greatest) { greatest = max(greatest, force); });
    grid_.comm().reduce(held, MPI_MAX);
    each_force(1, [](double& force, double greatest) { force -= greatest; });
  }
}

/// The compact projection takes its face velocities from the cells, which must hold the plain
/// forces until then. The wide one projects the cells themselves.
int ProjectionSolver::constrain(const Stage& stage) {
  const double dt = stage.weight * stage.dt;
  if (wide_) balance_forces(stage.out, dt);
  const int iterations = solve_pressure(stage.out, stage.in, dt);
  correct(stage.out, dt);
  if (!wide_) balance_forces(stage.out, dt);
  return iterations;
}

/// The balanced-force form. A cell feels the mean of the pressure gradients at its two faces, and
/// none at a wall. A force that reaches it in the same way cancels wherever pressure can hold it.
[[gnu::flatten]] void ProjectionSolver::balance_forces(Field& state, double dt) const {
  if (!forces_) return;
  const Field& force = *forces_;
  const auto is_open = [&](Axis axis, int face) {
    return !(face == 0 && grid_.touches(axis, false)) &&
           !(face == grid_.cells(axis) && grid_.touches(axis, true));
  };
  RowBuffer x_faces(1, width());
  double* on_x_faces = x_faces[0][0];
  for (int j = 0, n = width(); j < height(); ++j) {
    const double* x_force = force[j][u];
    for (int i = 0; i <= n; i += lanes) {
      store(on_x_faces + i, metrics_.x(i).at_face(load(x_force + i - 1), load(x_force + i)));
    }
    for (const int face : {0, n}) {
      if (!is_open(Axis::x, face)) on_x_faces[face] = 0;
    }
    const Row cells = state[j];
    for (int i = 0; i < n; i += lanes) {
      const auto on_y_face = [&](int face) {
        if (!is_open(Axis::y, face)) return Batch(0.0);
        return metrics_.y(face).at_face(load(force[face - 1][v] + i), load(force[face][v] + i));
      };
      const Batch x_mean = 0.5 * (load(on_x_faces + i) + load(on_x_faces + i + 1));
      const Batch y_mean = 0.5 * (on_y_face(j) + on_y_face(j + 1));
      store(cells[u] + i, load(cells[u] + i) + dt * (x_mean - load(x_force + i)));
      store(cells[v] + i, load(cells[v] + i) + dt * (y_mean - load(force[j][v] + i)));
    }
  }
}

void ProjectionSolver::fetch_upper_faces(Field& state) {
  face_halo_.exchange(state);
}

void ProjectionSolver::refresh(Field& state) {
  velocity_halo_.exchange(state);
  carried_boundaries_.fill(state);
}

int ProjectionSolver::solve_pressure(Field& state, const Field& guess, double dt) {
  normal_halo_.exchange(state);
  carried_boundaries_.fill(state);
  const int iterations = poisson_.solve(
      [&](int j, double* row) { cell_outflow(state, j, -1 / dt, row); }, guess, state, potential());
  pressure_halo_.exchange(state);
  potential_boundaries_.fill(state);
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

/// Faces are interpolated from the cells before those change. Whole batches spill into the ghost
/// cells on the right, which refresh() fills again; the faces of a wall come out as exact zeros.
[[gnu::flatten]] void ProjectionSolver::correct(Field& state, double dt) {
  const int n = width();
  const auto project_faces = [&](Axis axis, ConstRow below, Row above, int count, auto spacing) {
    const int normal = axis == Axis::x ? u : v;
    const int p = potential();
    double* faces = above[face_velocity(axis)];
    for (int i = 0; i < count; i += lanes) {
      const Spacing<Batch> face = spacing(i);
      store(faces + i, face.at_face(load(below[normal] + i), load(above[normal] + i)) -
                           dt * face.face_gradient(load(below[p] + i), load(above[p] + i)));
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
    const double* p_below = state[j - 1][potential()];
    const double* p_above = state[j + 1][potential()];
    for (int i = 0; i < n; i += lanes) {
      const Batch here = load(p + i);
      const Batch x_push = metrics_.x(i).face_gradient(load(p + i - 1), here) +
                           metrics_.x(i + 1).face_gradient(here, load(p + i + 1));
      const Batch y_push = below.face_gradient(load(p_below + i), here) +
                           above.face_gradient(here, load(p_above + i));
      store(cells[u] + i, load(cells[u] + i) - (0.5 * dt) * x_push);
      store(cells[v] + i, load(cells[v] + i) - (0.5 * dt) * y_push);
    }
  }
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
  if (wide_) {
    cell_outflow(state, j, 1, row[net_outflow]);
  } else {
    face_outflow(state, j, row[net_outflow]);
  }
}

/// A stage's pressure lags, and depends on the step. The physical one is that which keeps the
/// present acceleration divergence-free.
void ProjectionSolver::read_potential(Field& state, double time, std::span<double> values) {
  Field acceleration(grid_, state_size());
  RankReport reported_by_the_next_step;
  find_forces(state, time, reported_by_the_next_step);
  const Stage unit_time{state, nullptr, acceleration, 1, 1, time, time, false};
  sweep_.run(unit_time, {}, [&](const Box& strip, Span cells) {
    if (cells.j == strip.y.begin) advection_.start(unit_time, strip);
    advection_.prepare(cells.j);
    advection_.write_change(cells.j);
    if (forces_) terms_.add(acceleration, cells, 1, (*forces_)[cells.j] + cells.i);
  });
  if (wide_) balance_forces(acceleration, 1);
  solve_pressure(acceleration, acceleration, 1);
  poisson_.read_centered(acceleration, potential(), values);
}

}  // namespace slipline
