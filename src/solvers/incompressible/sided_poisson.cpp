#include "solvers/incompressible/sided_poisson.hpp"

namespace slipline {

SidedPoisson::SidedPoisson(const Grid& grid, const Sides& sides, IsDirichlet holds, int stride,
                           Profile& profile, Cuts cuts)
    : grid_(grid),
      sides_(sides),
      holds_(std::move(holds)),
      stride_(stride),
      profile_(profile),
      cuts_(std::move(cuts)),
      moves_(any_segment(sides, moves)) {}

bool SidedPoisson::serves(const IsDirichlet& other) const {
  for (const SidePlace place : all_sides) {
    if (grid_.mesh()[place.normal].periodic()) continue;
    for (const Segment& segment : side_at(sides_, place)) {
      if (holds_(segment, place.normal) != other(segment, place.normal)) return false;
    }
  }
  return true;
}

Poisson& SidedPoisson::at(double time, double shift) {
  if (!poisson_ || moves_) {
    std::vector<CellIndex> held;
    Laplacian now = laplacian_at(time, held);
    if (!laplacian_ || now.x.walls != laplacian_->x.walls || now.y.walls != laplacian_->y.walls ||
        now.corrections != laplacian_->corrections) {
      now.shift = shift;
      poisson_.reset();
      laplacian_.emplace(now);
      if (cuts_.add) cuts_.add(held, now);
      poisson_.emplace(grid_, now, profile_);
    }
  }
  poisson_->set_shift(shift);
  return *poisson_;
}

/// A side holds 0 if any of its faces does, and its other faces are corrections.
Laplacian SidedPoisson::laplacian_at(double time, std::vector<CellIndex>& held) const {
  const Mesh& mesh = grid_.mesh();
  Laplacian laplacian = laplacian_of(mesh, WallCondition::zero_gradient, stride_);
  for (const auto [normal, upper] : all_sides) {
    if (mesh[normal].periodic()) continue;
    const Side& side = side_at(sides_, {normal, upper});
    const GridAxis& tangent = mesh[other(normal)];
    const std::size_t held_before = held.size();
    std::vector<Laplacian::Correction> corrections;
    for (int k = 0; k < tangent.cells(); ++k) {
      const CellIndex cell = cell_at_side(mesh, {normal, upper}, k);
      const bool holds = holds_(side.at(segment_at(mesh, {normal, upper}, side, k, time)), normal);
      const double share = !holds ? 0 : cuts_.share ? cuts_.share(cell, {normal, upper}) : 1;
      if (share > 0) held.push_back(cell);
      if (share < 1)
        corrections.push_back(
            {cell.x, cell.y,
             2 * (1 - share) * tangent.width(k) / mesh[normal].width(cell[normal])});
    }
    if (held.size() == held_before) continue;
    laplacian[normal].walls.at(upper ? 1 : 0) = WallCondition::zero_value;
    laplacian.corrections.insert(laplacian.corrections.end(), corrections.begin(),
                                 corrections.end());
  }
  return laplacian;
}

}  // namespace slipline
