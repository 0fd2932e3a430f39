#include "physics/boundaries/body_gradients.hpp"

#include "base/error.hpp"
#include "mesh/bodies/nearby.hpp"
#include "mesh/cell_numbers.hpp"

namespace slipline {

BodyGradients::BodyGradients(const Grid& grid, const System& system)
    : grid_(grid),
      first_velocity_(system.has_density() ? 1 : 0),
      swirl_(system.swirl()),
      rows_(static_cast<std::size_t>(grid.cells(Axis::y))) {
  const Mesh& mesh = grid.mesh();
  CellNumbers cells;
  mesh.cuts->each_cut([&](const CutCell& cut) {
    cells.add(cut.cell);
    for (const SidePlace face : all_sides) {
      const std::optional<CellIndex> next = neighbour(mesh, cut.cell, face);
      if (next && !mesh.cuts->is_solid(*next)) cells.add(*next);
    }
  });
  for (const auto [i, j] : cells.cells()) {
    if (!owns(grid, {i, j})) continue;
    const CellIndex local = local_index(grid, {i, j});
    rows_[local.y].push_back(
        {local.x, samples_of({i, j}, true),
         system.has_density() ? samples_of({i, j}, false) : std::vector<Sample>()});
  }
}

/// Incompressible flow has its velocity only at the centres that lie in the fluid.
std::vector<BodyGradients::Sample> BodyGradients::samples_of(CellIndex cell,
                                                             bool of_velocity) const {
  const Mesh& mesh = grid_.mesh();
  const Point center = center_of(mesh, cell);
  const CellIndex local = local_index(grid_, cell);
  std::vector<Sample> samples;
  samples.reserve(16);
  const auto add_cell = [&](const NearbyCell& each) {
    const CutCell* cut = mesh.cuts->cut(each.cell);
    if (cut != nullptr && !mesh.values_at_centroids && !cut->center_is_fluid) return;
    samples.push_back({{local.x + each.step.x, local.y + each.step.y},
                       nullptr,
                       center + each.apart + mesh.value_offset(each.cell.x, each.cell.y)});
  };
  add_cell({cell, {0, 0}, {0, 0}, 0, 0});
  const CutCell* cut = mesh.cuts->cut(cell);
  for (const WallPiece& wall :
       cut != nullptr && of_velocity ? std::span(cut->walls) : std::span<const WallPiece>()) {
    const BoundaryCondition& condition = condition_on(mesh, wall);
    if (!condition.holds(first_velocity_) && !condition.viscous_dirichlet.contains(first_velocity_))
      continue;
    for (const Point end : {wall.from, wall.to}) samples.push_back({local, &wall, center + end});
  }
  std::ranges::for_each(nearby_cells(mesh, cell), add_cell);
  std::vector<Point> apart;
  apart.reserve(samples.size());
  for (const Sample& sample : samples) apart.push_back(sample.place - samples.front().place);
  const std::vector<Point> weights = gradient_weights(apart, size_of(mesh, cell));
  for (std::size_t k = 0; k < samples.size(); ++k) samples[k].weight = weights[k];
  return samples;
}

Point BodyGradients::gradient(const Field& state, const Fit& fit, int variable, double time) const {
  const bool is_velocity = variable >= first_velocity_;
  const auto value = [&](const Sample& sample) {
    if (sample.wall == nullptr) {
      const ConstRow q = state[sample.cell.y] + sample.cell.x;
      return *q[variable] / (is_velocity && first_velocity_ > 0 ? *q[0] : 1);
    }
    if (!sample.time || (sample.time != time && is_unsteady(grid_.mesh(), *sample.wall))) {
      sample.time = time;
      try {
        const BoundaryValues given =
            values_on(grid_.mesh(), *sample.wall, sample.place, time, first_velocity_);
        sample.velocity = {given[first_velocity_], given[first_velocity_ + 1],
                           swirl_ ? given[*swirl_] : 0};
      } catch (const Error&) {
        // The step says so.
      }
    }
    return sample.velocity.at(std::min(variable - first_velocity_, 2));
  };
  const std::vector<Sample>& samples = is_velocity ? fit.of_velocity : fit.of_density;
  Point sum{0, 0};
  const double first = samples.empty() ? 0 : value(samples.front());
  for (const Sample& sample : samples) sum = sum + (value(sample) - first) * sample.weight;
  return sum;
}

}  // namespace slipline
