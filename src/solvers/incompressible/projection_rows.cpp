// The stencils of a ProjectionSolver: the divergence, the gradient and the curl.
#include "solvers/incompressible/projection.hpp"

namespace slipline {

[[gnu::flatten]] void ProjectionSolver::add_pressure_force(const Field& state, Axis axis,
                                                           double factor, int j,
                                                           double* integrals) const {
  const MetricsView metrics = metrics_.view();
  const double* p = state[j][potential()];
  const std::ptrdiff_t next = state.stride(axis);
  const Batch scale = factor * metrics.y(j).width;
  const double drive = drive_in(state)[axis];
  with_axis(axis, [&](auto along) {
    for (int i = 0, n = width(); i < n; i += lanes) {
      const Batch gradient = mean_face_gradient(metrics.along(along, i, j),
                                                metrics.along(along, i, j, 1), p + i, next);
      store(integrals + i, load(integrals + i) - scale * metrics.x(i).width * (gradient - drive));
    }
  });
  if (immersion_) immersed_cells_->add_to_gradient(state, axis, j, -factor, true, integrals);
}

[[gnu::flatten]] void ProjectionSolver::push_row(const double* p, std::ptrdiff_t up, double dt,
                                                 int j, Row cells) const {
  const MetricsView metrics = metrics_.view();
  const Spacing<Batch> below = metrics.y(j);
  const Spacing<Batch> above = metrics.y(j + 1);
  for (int i = 0, n = width(); i < n; i += lanes) {
    const Batch x_push = mean_face_gradient(metrics.x(i), metrics.x(i + 1), p + i, 1);
    const Batch y_push = mean_face_gradient(below, above, p + i, up);
    store(cells[u] + i, load(cells[u] + i) - dt * x_push);
    store(cells[v] + i, load(cells[v] + i) - dt * y_push);
  }
}

[[gnu::flatten]] void ProjectionSolver::cell_outflow(const Field& state, int j, double scale,
                                                     double* flux) const {
  const MetricsView metrics = metrics_.view();
  const double* along = state[j][u];
  const Stencil across{state[j - 1].from(v), state[j].from(v), state[j + 1].from(v)};
  Spacing<Batch> below = metrics.y(j);
  Spacing<Batch> above = metrics.y(j + 1);
  const FaceShares shares = grid_.face_shares(j);
  for (const auto share : {&Spacing<Batch>::share_below, &Spacing<Batch>::share_above}) {
    below.*share *= shares.lower;
    above.*share *= shares.upper;
  }
  for (int i = 0, n = width(); i < n; i += lanes) {
    const Spacing<Batch> left = metrics.x(i);
    const Batch x_change = metrics.x(i + 1).at_face(load(along + i), load(along + i + 1)) -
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
  const MetricsView metrics = metrics_.view();
  const int n = width();
  const auto project_faces = [&](Axis axis, ConstRow below, Row above, int count, auto spacing) {
    const int normal = axis == Axis::x ? u : v;
    const int p = potential();
    const Batch step(dt);
    double* faces = above[face_velocity(axis)];
    for (int i = 0; i < count; i += lanes) {
      const Spacing<Batch> face = spacing(i);
      const Batch before = has_faces
                               ? load(faces + i)
                               : face.at_face(load(below[normal] + i), load(above[normal] + i));
      store(faces + i, before - step * face.face_gradient(load(below[p] + i), load(above[p] + i)));
    }
  };
  for (int j = -1; j < height(); ++j) {
    project_faces(Axis::y, state[j], state[j + 1], n, [&](int /*i*/) { return metrics.y(j + 1); });
    if (j < 0) continue;
    project_faces(Axis::x, state[j] - 1, state[j], n + 1, [&](int i) { return metrics.x(i); });

    const Row cells = state[j];
    push_row(cells[potential()], state.stride(Axis::y), dt, j, cells);
    if (!immersion_) continue;
    for (const Axis axis : both_axes)
      immersed_cells_->add_to_gradient(state, axis, j, -dt, false,
                                       cells[static_cast<int>(index(axis))]);
  }
  if (!immersion_) return;
  immersed_faces_->shut(state, dt);
  immersed_cells_->fill(state);
}

template void ProjectionSolver::subtract_pressure_gradient<false>(Field&, double);
template void ProjectionSolver::subtract_pressure_gradient<true>(Field&, double);

[[gnu::flatten]] void ProjectionSolver::flow_row(const Field& state, int j, Row row) const {
  const MetricsView metrics = metrics_.view();
  const Stencil cells{state[j - 1], state[j], state[j + 1]};
  const Spacing<Batch> y = metrics.y(j);
  for (int i = 0, n = width(); i < n; i += lanes) {
    const auto velocity = load<2>(cells.at, i);
    store(row, i, velocity);
    store(row[x_speed] + i, abs(velocity[u]));
    store(row[y_speed] + i, abs(velocity[v]));
    store(
        row[vorticity] + i,
        metrics.x(i).derivative(load(cells.at[v] + i - 1), velocity[v], load(cells.at[v] + i + 1)) -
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
