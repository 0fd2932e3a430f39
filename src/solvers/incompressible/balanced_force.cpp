#include "solvers/incompressible/balanced_force.hpp"

namespace slipline {

/// Between two walls, pressure holds any force across them that is the same all along them. Left
/// to the Poisson solve, the rounding of that pressure over the narrowest cell would stir the
/// fluid. So each line of cells loses its greatest force, which is exact on any number of ranks.
void drop_idle_forces(const Grid& grid, Field& forces) {
  const Mesh& mesh = grid.mesh();
  const auto lines = [&](Axis axis) { return mesh[axis].periodic() ? 0 : mesh[axis].cells() + 2; };
  std::vector<double> held(static_cast<std::size_t>(lines(Axis::x) + lines(Axis::y)), -infinity);
  if (held.empty()) return;
  // The corners of a block may hold no state.
  const auto each_force = [&](int past_the_ends, auto visit) {
    for (const Axis axis : both_axes) {
      if (mesh[axis].periodic()) continue;
      const PerAxis<int> past{axis == Axis::x ? 1 : past_the_ends,
                              axis == Axis::y ? 1 : past_the_ends};
      double* line =
          held.data() + (axis == Axis::y ? lines(Axis::x) : 0) + 1 + grid.global(axis, 0);
      for (int j = -past.y; j < grid.cells(Axis::y) + past.y; ++j) {
        double* force = forces[j][static_cast<int>(index(axis))];
        for (int i = -past.x; i < grid.cells(Axis::x) + past.x; ++i)
          visit(force[i], line[axis == Axis::x ? i : j]);
      }
    }
  };
  each_force(0, [](double force, double& greatest) { greatest = max(greatest, force); });
  grid.comm().reduce(held, MPI_MAX);
  each_force(1, [](double& force, double greatest) { force -= greatest; });
}

[[gnu::flatten]] void balance_forces(const Grid& grid, MetricsView metrics, const Field& forces,
                                     double dt, Field& state) {
  for (int j = 0, n = grid.cells(Axis::x); j < grid.cells(Axis::y); ++j) {
    for (const Axis each : both_axes) {
      with_axis(each, [&](auto axis) {
        const int normal = static_cast<int>(index(axis));
        const std::ptrdiff_t next = forces.stride(axis);
        const double* force = forces[j][normal];
        double* velocity = state[j][normal];
        for (int i = 0; i < n; i += lanes) {
          const Batch here = load(force + i);
          const Batch mean =
              0.5 * (metrics.along(axis, i, j).at_face(load(force + i - next), here) +
                     metrics.along(axis, i, j, 1).at_face(here, load(force + i + next)));
          store(velocity + i, load(velocity + i) + dt * (mean - here));
        }
      });
    }
  }
}

}  // namespace slipline
