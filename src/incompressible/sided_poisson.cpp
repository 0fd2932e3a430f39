#include "incompressible/sided_poisson.hpp"

namespace slipline {

SidedPoisson::SidedPoisson(const Grid& grid, const Sides& sides, Holds holds, int stride,
                           Profile& profile)
    : grid_(grid),
      sides_(sides),
      holds_(std::move(holds)),
      stride_(stride),
      profile_(profile),
      moves_(has_moving_segment(sides)) {}

bool SidedPoisson::serves(const Holds& other) const {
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
    Laplacian now = laplacian_at(time);
    if (!laplacian_ || now.x.walls != laplacian_->x.walls || now.y.walls != laplacian_->y.walls ||
        now.seals != laplacian_->seals) {
      now.shift = shift;
      poisson_.reset();
      poisson_.emplace(grid_, laplacian_.emplace(now), profile_);
    }
  }
  poisson_->set_shift(shift);
  return *poisson_;
}

/// A side holds 0 if any of its faces does, and its other faces are seals.
Laplacian SidedPoisson::laplacian_at(double time) const {
  const Mesh& mesh = grid_.mesh();
  Laplacian laplacian = laplacian_of(mesh, WallCondition::zero_gradient, stride_);
  for (const auto [normal, upper] : all_sides) {
    if (mesh[normal].periodic()) continue;
    const Side& side = side_at(sides_, {normal, upper});
    const GridAxis& tangent = mesh[other(normal)];
    PerAxis<int> cell;
    cell[normal] = upper ? mesh[normal].cells() - 1 : 0;
    std::vector<Laplacian::Seal> seals;
    for (int k = 0; k < tangent.cells(); ++k) {
      if (holds_(side.at(segment_at(mesh, normal, upper, side, k, time)), normal)) continue;
      cell[other(normal)] = k;
      seals.push_back({cell.x, cell.y, 2 * tangent.width(k) / mesh[normal].width(cell[normal])});
    }
    if (std::ssize(seals) == tangent.cells()) continue;
    laplacian[normal].walls.at(upper ? 1 : 0) = WallCondition::zero_value;
    laplacian.seals.insert(laplacian.seals.end(), seals.begin(), seals.end());
  }
  return laplacian;
}

}  // namespace slipline
