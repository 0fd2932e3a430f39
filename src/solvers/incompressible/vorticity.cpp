#include "solvers/incompressible/vorticity.hpp"

#include "base/error.hpp"

namespace slipline {

namespace {

/// A slip wall has no vorticity in a viscous flow. In an inviscid one it may have any, and an even
/// mirror image keeps the slopes beside it within the maximum principle.
std::vector<Role> wall_roles(const System& carried, const Physics& physics) {
  std::vector<Role> roles = carried.roles();
  if (physics.diffusivities.is_viscous()) roles.front() = Role::odd;
  return roles;
}

}  // namespace

VorticitySolver::VorticitySolver(const SolverContext& context, bool starts_from_velocity)
    : IncompressibleSolver(context, wall_roles(context.system, context.physics),
                           WallCondition::zero_value, Feedback::by_vorticity),
      starts_from_velocity_(starts_from_velocity),
      halo_(halo_of({carried_ghosts(), {{potential(), potential() + 1}, {1, 1}, true}})),
      corners_(1, width(), 2) {
  if (context.physics.reads("u") || context.physics.reads("v"))
    with_velocity_.emplace(carried_.size() + diagnostics, width());
}

void VorticitySolver::initialize(Field& state, const CellFunction& initial) {
  const int scalars = carried_.scalars();
  Field given(grid_, 3 + scalars);
  grid_.comm().agree([&] {
    for (int j = 0; j < height(); ++j) {
      set_row(grid_, given[j], j, given.variables(), initial);
      copy(given[j].from(2 + scalars), state[j], 1, width());
      copy(given[j].from(2), state[j].from(1), scalars, width());
    }
  });
  take_mean_flow(given, u);
  if (starts_from_velocity_) take_curl(given, state);
  if (is_periodic())
    remove_net_vorticity(state, 0, starts_from_velocity_ ? nullptr : "initial.vorticity");
  solve_stream_function(state, state, 0);
}

void VorticitySolver::adopt_flow(Field& state, const Field& before, double time) {
  if (is_periodic())
    remove_net_vorticity(state, terms_.have_sources() ? mean(before, 0) : 0, "vorticity");
  solve_stream_function(state, state, time);
}

void VorticitySolver::restore(const Field& state, const NamedArrays& /*memory*/) {
  take_mean_flow(state, face_velocity(Axis::x));
}

void VorticitySolver::fill_all_ghosts(Field& state) {
  halo_.exchange(state);
  carried_boundaries_.fill(state);
  potential_boundaries_.fill(state);
}

void VorticitySolver::take_mean_flow(const Field& field, int first) {
  if (grid_.mesh().x.periodic()) mean_flow_.x = mean(field, first);
  if (grid_.mesh().y.periodic()) mean_flow_.y = mean(field, first + 1);
}

/// The circulation round each cell, which sums to zero over a periodic box.
void VorticitySolver::take_curl(Field& flow, Field& state) {
  Halo(grid_, flow.variables(), {0, 2}, profile_).exchange(flow);
  const auto derivative = [&](Axis axis, const double* value, int k) {
    const std::ptrdiff_t step = flow.stride(axis);
    const Spacing<double> here = metrics_.cell(axis, k);
    const Spacing<double> next = metrics_.cell(axis, k + 1);
    const bool first = grid_.touches(axis, false) && k == 0;
    const bool last = grid_.touches(axis, true) && k + 1 == grid_.cells(axis);
    if (first && !last && axis == Axis::y && grid_.mesh().is_axisymmetric() &&
        grid_.mesh().y.face(0) == 0)  // u is even
      return (next.at_face(value[0], value[step]) - value[0]) * here.per_width;
    if (first) return last ? 0 : next.face_gradient(value[0], value[step]);
    if (last) return here.face_gradient(value[-step], value[0]);
    return (next.at_face(value[0], value[step]) - here.at_face(value[-step], value[0])) *
           here.per_width;
  };
  for (int j = 0; j < height(); ++j) {
    for (int i = 0; i < width(); ++i) {
      state[j][0][i] =
          derivative(Axis::x, flow[j][v] + i, i) - derivative(Axis::y, flow[j][u] + i, j);
    }
  }
}

/// Point values of a vorticity with no net amount still sum to a quadrature error. As much as the
/// second differences account for is removed, and more is refused.
void VorticitySolver::remove_net_vorticity(Field& state, double kept, const char* origin) {
  fill_all_ghosts(state);
  Field slack(grid_, 1);
  for (int j = 0; j < height(); ++j) {
    for (int i = 0; i < width(); ++i) {
      const double* w = state[j][0] + i;
      const std::ptrdiff_t up = state.stride(Axis::y);
      slack[j][0][i] =
          1e-12 * abs(w[0]) + (abs(w[1] - 2 * w[0] + w[-1]) + abs(w[up] - 2 * w[0] + w[-up])) / 12;
    }
  }
  const double net = mean(state, 0) - kept;
  if (origin != nullptr && abs(net) > mean(slack, 0)) {
    throw bad_input(
        "{}: a periodic box cannot hold net vorticity, and its mean is {:.6g}; "
        "subtract that, or use walls",
        origin, net);
  }
  for (int j = 0; j < height(); ++j) {
    for (int i = 0; i < width(); ++i) state[j][0][i] -= net;
  }
}

int VorticitySolver::project(const Stage& stage) {
  return solve_stream_function(stage.out, stage.in, stage.out_time);
}

/// Levy's (3.6).
int VorticitySolver::solve_stream_function(Field& state, const Field& guess, double time) {
  // The net vorticity that a source gives a periodic box is a rotation of its frame, with no flow.
  const double net = terms_.have_sources() && is_periodic() ? mean(state, 0) : 0;
  const auto circulation = [&](int j, double* row) {
    const Batch dy = metrics_.y(j).width;
    const double* omega = state[j][0];
    for (int i = 0, n = width(); i < n; i += lanes) {
      store(row + i, (load(omega + i) - net) * metrics_.x(i).width * dy);
    }
  };
  return poisson_.at(time).solve(circulation, guess, state, potential());
}

[[gnu::flatten]] void VorticitySolver::corners(const Field& state, int j, double* psi) const {
  const double* below = state[j - 1][potential()];
  const double* above = state[j][potential()];
  Spacing<Batch> y = metrics_.y(j);
  const GridAxis& radii = grid_.mesh().y;
  if (const int face = grid_.global(Axis::y, j);
      grid_.mesh().is_axisymmetric() && face > 0 && face < radii.cells()) {
    // Stokes's stream function is interpolated in r^2, as which it grows from the axis.
    y.share_above *=
        (radii.face(face) + radii.center(face - 1)) / (radii.center(face) + radii.center(face - 1));
    y.share_below = 1.0 - y.share_above;
  }
  for (int i = 0, n = width() + 1; i < n; i += lanes) {
    const Spacing<Batch> x = metrics_.x(i);
    store(psi + i, y.at_face(x.at_face(load(below + i - 1), load(below + i)),
                             x.at_face(load(above + i - 1), load(above + i))));
  }
}

/// The face velocities are Levy's (3.7), in the form that carries over to any rectilinear grid.
[[gnu::flatten]] void VorticitySolver::complete_state(Field& state) {
  fill_all_ghosts(state);
  const PerAxis<double> mean_flow = mean_flow_;
  double* below = corners_[0][0];
  double* above = corners_[1][0];
  for (int j = 0; j <= height(); ++j) {
    corners(state, j, above);
    double* through_y = state[j][face_velocity(Axis::y)];
    double* through_x = state[j - 1][face_velocity(Axis::x)];
    const auto per_radius = [&](Rings::Quantity which, int row) {
      return grid_.mesh().is_axisymmetric() ? grid_.rings().of(which, 0, row).constant : 1;
    };
    const Batch per_dy = metrics_.y(j - 1).per_width * per_radius(Rings::per_radius, j - 1);
    const double on_face = per_radius(Rings::per_face_radius, j);
    for (int i = 0, n = width() + 1; i < n; i += lanes) {
      const Batch psi = load(above + i);
      store(through_y + i,
            mean_flow.y - (load(above + i + 1) - psi) * (on_face * metrics_.x(i).per_width));
      if (j > 0) store(through_x + i, mean_flow.x + (psi - load(below + i)) * per_dy);
    }
    std::swap(below, above);
  }
}

[[gnu::flatten]] void VorticitySolver::flow_row(const Field& state, int j, Row row) const {
  const double* along = state[j][face_velocity(Axis::x)];
  const double* below = state[j][face_velocity(Axis::y)];
  const double* above = state[j + 1][face_velocity(Axis::y)];
  const double* omega = state[j][0];
  for (int i = 0, n = width(); i < n; i += lanes) {
    store(row[u] + i, 0.5 * (load(along + i) + load(along + i + 1)));
    store(row[v] + i, 0.5 * (load(below + i) + load(above + i)));
    store(row[x_speed] + i, max(abs(load(along + i)), abs(load(along + i + 1))));
    store(row[y_speed] + i, max(abs(load(below + i)), abs(load(above + i))));
    store(row[vorticity] + i, load(omega + i));
  }
  if (const std::optional<int> swirl = carried_.swirl()) {
    // A ring that is pushed outwards swings at up to this multiple of w.
    const double per_radius = grid_.rings().of(Rings::per_radius, 0, j).constant;
    const double dy = grid_.geometry(0, j).dy;
    const double swing = dy * sqrt(per_radius * (4 * per_radius + 2 / dy));
    for (int i = 0, n = width(); i < n; i += lanes)
      store(row[y_speed] + i, load(row[y_speed] + i) + swing * abs(load(state[j][*swirl] + i)));
  }
  face_outflow(state, j, row[net_outflow]);
}

/// Only the rates in the block's own cells are used.
ConstRow VorticitySolver::row_for_terms(const Field& state, int j) {
  if (!with_velocity_) return state[j];
  const Row row = (*with_velocity_)[0];
  copy(state[j], row, carried_.size(), width());
  flow_row(state, std::clamp(j, 0, height() - 1), row.from(carried_.size()));
  return row;
}

void VorticitySolver::read_potential(Field& state, double time, const std::string& /*name*/,
                                     std::span<double> values) {
  const Mesh& mesh = grid_.mesh();
  poisson_.at(time).read_centered(state, potential(), values);
  const auto distance = [&](Axis axis, int k) {
    const double place = mesh[axis].center(grid_.global(axis, k));
    const bool is_radius = axis == Axis::y && mesh.is_axisymmetric();
    return (place - mesh[axis].face(0)) * (is_radius ? 0.5 * (place + mesh[axis].face(0)) : 1);
  };
  auto value = values.begin();
  for (int j = 0; j < height(); ++j) {
    for (int i = 0; i < width(); ++i) {
      *value++ += mean_flow_.x * distance(Axis::y, j) - mean_flow_.y * distance(Axis::x, i);
    }
  }
}

}  // namespace slipline
