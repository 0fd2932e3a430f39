#include "solvers/incompressible/mean_flow.hpp"

#include "mesh/cut_mesh.hpp"

namespace slipline {

MeanFlow::MeanFlow(const SolverContext& context, StateLayout layout,
                   const std::function<Field(Axis)>& response)
    : grid_(context.grid),
      layout_(layout),
      wanted_(grid_, context.physics.mean_velocity),
      weights_(grid_, 1),
      columns_{context.reductions.add_after_measures(Combine::max, "drive_x"),
               context.reductions.add_after_measures(Combine::max, "drive_y")} {
  follow_bodies(response);
}

void MeanFlow::follow_bodies(const std::function<Field(Axis)>& response) {
  const Mesh& mesh = grid_.mesh();
  const double volume = fluid_volume(mesh);
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    double* weights = weights_[j][0];
    const RowGeometry cells = grid_.volumes(0, j);
    find_fluid_shares(mesh, grid_.global(Axis::y, j), grid_.block().x, weights);
    for (int i = 0; i < grid_.cells(Axis::x); ++i) weights[i] *= cells.dx[i] * cells.dy / volume;
  }
  for (const Axis axis : both_axes) {
    if (!mesh[axis].periodic()) continue;
    responses_[axis] = response(axis);
    mobility_[axis] = mean_of(responses_[axis]);
    if (!mesh[other(axis)].periodic()) mobility_[axis][other(axis)] = 0;
  }
  if (!(cross(mobility_.x, mobility_.y) > 1e-6))
    throw bad_input("equations.mean_velocity: the bodies leave the fluid no way along {}",
                    name(mobility_.x.x < mobility_.y.y ? Axis::x : Axis::y));
}

void MeanFlow::set_drive(Field& state, PerAxis<double> drive) const {
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    std::fill_n(state[j][layout_.drive(Axis::x)], grid_.cells(Axis::x), drive.x);
    std::fill_n(state[j][layout_.drive(Axis::y)], grid_.cells(Axis::x), drive.y);
  }
}

PerAxis<double> MeanFlow::mean_of(const Field& state) const {
  std::array<double, 2> means{};
  for (int v = 0; v < 2; ++v) {
    Batch sum(0.0);
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      for_each_batch(grid_.cells(Axis::x), [&](int i, auto inside) {
        sum += inside(load(weights_[j][0] + i) * load(state[j][v] + i), Batch(0.0));
      });
    }
    means.at(v) = sum_of_lanes(sum);
  }
  grid_.comm().reduce(means, MPI_SUM);
  return {means[0], means[1]};
}

PerAxis<double> MeanFlow::impulse_for(const Field& state, PerAxis<double> wanted) const {
  Point lack = wanted - mean_of(state);
  for (const Axis axis : both_axes) {
    if (!grid_.mesh()[axis].periodic()) lack[axis] = 0;
  }
  return 1 / cross(mobility_.x, mobility_.y) *
         Point{cross(lack, mobility_.y), cross(mobility_.x, lack)};
}

/// The upper faces of the block are those of its first ghost cells.
PerAxis<double> MeanFlow::keep(Field& state, double time, double duration) {
  const ConstRow wanted = wanted_.evaluate({0, 0, 1}, time);
  if (!std::isfinite(*wanted[0] + *wanted[1]))
    throw bad_input("equations.mean_velocity: must be finite, and is not at t = {:.6g}", time);
  const Point impulse = impulse_for(state, {*wanted[0], *wanted[1]});
  for (const Axis axis : both_axes) {
    if (!grid_.mesh()[axis].periodic()) continue;
    for (int j = 0; j <= grid_.cells(Axis::y); ++j) {
      for (const int v :
           {0, 1, layout_.face(Axis::x), layout_.face(Axis::y), layout_.potential()}) {
        if (v == layout_.potential() && duration == 0) continue;
        transform(state[j].from(v), responses_[axis][j].from(v), state[j].from(v), 1,
                  grid_.cells(Axis::x) + 1,
                  [factor = impulse[axis] / (v == layout_.potential() ? duration : 1)](
                      const Batch& own, const Batch& unit) { return own + factor * unit; });
      }
    }
  }
  return impulse;
}

void MeanFlow::measure(PerAxis<double> drive, Report& report) const {
  for (const Axis axis : both_axes) report.add(columns_[axis], drive[axis] + 0.0);
}

}  // namespace slipline
