#include "solvers/incompressible/sided_poisson.hpp"

#include "physics/boundaries/surfaces.hpp"
#include "physics/boundaries/transfer.hpp"

namespace slipline {

SidedPoisson::SidedPoisson(const Grid& grid, const Sides& sides, IsDirichlet holds, int stride,
                           Weighting weighting, Profile& profile, Cuts cuts,
                           std::optional<Transferred> transferred)
    : grid_(grid),
      sides_(sides),
      holds_(std::move(holds)),
      stride_(stride),
      weighting_(weighting),
      profile_(profile),
      cuts_(std::move(cuts)),
      transferred_(transferred),
      moves_(cuts_.changes || any_segment(sides, [&](const Segment& segment) {
               return moves(segment) ||
                      (transferred && segment.has_transfers() && segment.values.unsteady);
             })) {}

bool SidedPoisson::serves(const IsDirichlet& other, Weighting weighting) const {
  if (transferred_ || weighting != weighting_) return false;
  for (const SidePlace place : all_sides) {
    if (grid_.mesh()[place.normal].periodic()) continue;
    for (const Segment& segment : side_at(sides_, place)) {
      if (holds_(segment, place.normal) != other(segment, place.normal)) return false;
    }
  }
  return true;
}

Poisson& SidedPoisson::at(double time, double shift) {
  if (!poisson_ || moves_ || is_recut_) {
    std::vector<CellIndex> held;
    Laplacian now = laplacian_at(time, held);
    if (cuts_.changes) cuts_.add(held, now);
    const bool has_same_walls =
        laplacian_ && now.x.walls == laplacian_->x.walls && now.y.walls == laplacian_->y.walls;
    if (std::exchange(is_recut_, false) || !has_same_walls ||
        now.corrections != laplacian_->corrections) {
      now.shift = shift;
      laplacian_.emplace(now);
      if (cuts_.add && !cuts_.changes) cuts_.add(held, now);
      if (!has_same_walls || !has_moving_bodies(grid_.mesh()) || !poisson_->recut(now))
        poisson_.emplace(grid_, now, profile_);
    }
  }
  poisson_->set_shift(shift);
  return *poisson_;
}

double SidedPoisson::held_share(SidePlace place, int along, double time) const {
  const Mesh& mesh = grid_.mesh();
  const Side& side = side_at(sides_, place);
  const Segment& segment = side.at(segment_at(mesh, place, side, along, time));
  double share = holds_(segment, place.normal) ? 1 : 0;
  if (const Transfer* wall = transferred_ ? segment.transfer_of(transferred_->variable) : nullptr) {
    const BoundaryValues given = values_at(segment, face_of_side(mesh, place, along), time);
    share = wall->held_share({given.data(), 1},
                             transferred_->diffusivity * unit_conductance(mesh, place));
  }
  return share > 0 && cuts_.share ? share * cuts_.share(cell_at_side(mesh, place, along), place)
                                  : share;
}

/// A side holds 0 if any of its faces does, and its other faces are corrections. A side that only
/// transfers a little is nearer to one with no gradient, so the corrections start from that.
Laplacian SidedPoisson::laplacian_at(double time, std::vector<CellIndex>& held) const {
  const Mesh& mesh = grid_.mesh();
  Laplacian laplacian = laplacian_of(mesh, WallCondition::zero_gradient, stride_, weighting_);
  for (const SidePlace place : all_sides) {
    if (mesh[place.normal].periodic()) continue;
    const GridAxis& tangent = mesh[other(place.normal)];
    std::vector<double> shares;
    for (int k = 0; k < tangent.cells(); ++k) shares.push_back(held_share(place, k, time));
    const bool holds = std::ranges::max(shares) > (transferred_ ? 0.2 : 0);
    if (holds) laplacian[place.normal].walls.at(place.upper ? 1 : 0) = WallCondition::zero_value;
    for (int k = 0; k < tangent.cells(); ++k) {
      const CellIndex cell = cell_at_side(mesh, place, k);
      const double excess = (holds ? 1 : 0) - shares[k];
      if (shares[k] > 0) held.push_back(cell);
      if (excess != 0)
        laplacian.corrections.push_back(
            {cell.x, cell.y,
             2 * excess * laplacian.y.weight_of(cell.y, place) * tangent.width(k) /
                 mesh[place.normal].width(cell[place.normal])});
    }
  }
  return laplacian;
}

}  // namespace slipline
