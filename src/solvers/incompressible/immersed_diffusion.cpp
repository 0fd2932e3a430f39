#include "solvers/incompressible/immersed_diffusion.hpp"

namespace slipline {

ImmersedDiffusion::ImmersedDiffusion(const Grid& grid, const Immersion& immersion, int variable)
    : grid_(grid),
      immersion_(immersion),
      variable_(variable),
      couplings_(immersion.couplings(variable)),
      rows_(static_cast<std::size_t>(grid.cells(Axis::y))),
      solid_(solid_runs(grid)) {
  const Mesh& mesh = grid.mesh();
  for (const Immersion::Couplings& each : couplings_) {
    if (!owns(grid, each.cell)) continue;
    Own own{local_index(grid, each.cell), &each, each.faces,
            std::vector<double>(each.leaks.size())};
    for (const SidePlace face : all_sides)
      own.conductances.at(index(face)) *=
          length_of(mesh, each.cell, face) / gap_past(mesh, each.cell, face);
    rows_[own.cell.y].push_back(std::move(own));
  }
}

SidedPoisson::Cuts ImmersedDiffusion::cuts() const {
  return {[this](CellIndex cell, SidePlace side) {
            const auto own = std::ranges::lower_bound(couplings_, std::pair{cell.y, cell.x}, {},
                                                      [](const Immersion::Couplings& each) {
                                                        return std::pair{each.cell.y, each.cell.x};
                                                      });
            const bool is_in_rim =
                own != couplings_.end() && own->cell.x == cell.x && own->cell.y == cell.y;
            return is_in_rim ? own->faces.at(index(side)) : 1;
          },
          [this](const std::vector<CellIndex>& /*held*/, Laplacian& laplacian) {
            immersion_.cut_diffusion(couplings_, laplacian);
            // The error of a stage's change in time is far greater. But a scalar's total must hold.
            if (variable_ < 2) laplacian.tolerance = 1e-4;
          }};
}

void ImmersedDiffusion::set_time(double time) {
  if (time_ == time) return;
  const bool is_first = !std::exchange(time_, std::nullopt);
  for (auto& row : rows_) {
    for (Own& own : row) {
      auto given = own.given.begin();
      for (const Immersion::Couplings::Leak& leak : own.couplings->leaks) {
        const BoundaryCondition& wall = condition_on(grid_.mesh(), *leak.wall);
        if (is_first || wall.values.unsteady) *given = values_at(wall, leak.place, time)[variable_];
        ++given;
      }
    }
  }
  time_ = time;
}

void ImmersedDiffusion::replace_laplacian(const Field& state, int j, double* integrals) const {
  for (const Range run : solid_[j]) std::fill_n(integrals + run.begin, run.size(), 0.0);
  for (const Own& own : rows_[j]) {
    const double* here = state[j][variable_] + own.cell.x;
    double sum = 0;
    for (const SidePlace face : all_sides)
      sum += own.conductances.at(index(face)) *
             (here[(face.upper ? 1 : -1) * state.stride(face.normal)] - *here);
    auto given = own.given.begin();
    for (const Immersion::Couplings::Leak& leak : own.couplings->leaks)
      sum += leak.conductance * (*given++ - *here);
    integrals[own.cell.x] = sum;
  }
}

void ImmersedDiffusion::find_capacities(int j, double weight, double* values) const {
  const RowGeometry cells = grid_.geometry(0, j);
  std::fill_n(values, round_up(grid_.cells(Axis::x), lanes), 1.0);
  for (const Range run : solid_[j]) std::fill_n(values + run.begin, run.size(), 0.0);
  for (const Own& own : rows_[j]) {
    double& value = values[own.cell.x] = own.couplings->capacity;
    for (const Immersion::Couplings::Leak& leak : own.couplings->leaks)
      value += weight * leak.conductance * cells.per_dx[own.cell.x] * cells.per_dy;
  }
}

}  // namespace slipline
