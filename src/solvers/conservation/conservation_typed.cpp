// What a ConservationSolver does for a law that is typed into the case file.
#include "physics/typed/typed_rows.hpp"
#include "solvers/conservation/conservation_solver.hpp"

namespace slipline {

void ConservationSolver::set_times(double of_fluxes, double of_result) const {
  if (const TypedRows* typed = system_.typed()) typed->set_times(of_fluxes, of_result);
}

/// Water that displaces oil has no wave in either, and fast ones in their mixtures. So the step
/// cannot rest on the cells alone.
void ConservationSolver::add_speeds_between(Field& state, double time, CellStatistics& statistics) {
  const TypedRows* typed = system_.typed();
  if (typed == nullptr || !typed->law().has_speeds_between) return;
  fill_ghosts(state, time);
  RowBuffer speeds(3, widest_strip(grid_));
  for_each_part({0, grid_.cells(Axis::x)}, strip_width, [&](Range columns) {
    const int n = columns.size();
    double* sideways = speeds[0][0];
    double* below = speeds[0][1];
    double* above = speeds[0][2];
    const auto row = [&](int j) { return state[j] + columns.begin; };
    if (grid_.is_2d()) typed->speed_between(Axis::y, row(-1), row(0), above, n);
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      std::swap(below, above);
      if (grid_.is_2d()) typed->speed_between(Axis::y, row(j), row(j + 1), above, n);
      typed->speed_between(Axis::x, row(j) - 1, row(j), sideways, n + 1);
      const RowGeometry cells = geometry(columns.begin, j);
      for_each_batch(n, [&](int i, auto inside) {
        const Batch x_rate = inside(
            max(load(sideways + i), load(sideways + i + 1)) * load(cells.per_dx + i), Batch(0.0));
        const Batch y_rate =
            inside(max(load(below + i), load(above + i)) * cells.per_dy, Batch(0.0));
        statistics.summed_rate = max(statistics.summed_rate, x_rate + y_rate);
        statistics.single_rate = max(statistics.single_rate, max(x_rate, y_rate));
      });
    }
  });
}

}  // namespace slipline
