#include "solvers/incompressible/wall_flows.hpp"

#include "base/error.hpp"
#include "mesh/cell_numbers.hpp"
#include "physics/bodies/motion.hpp"

namespace slipline {

WallFlows::WallFlows(const Mesh& mesh, const Sides& sides, double time) : mesh_(mesh) {
  const Regions regions(mesh);
  CellNumbers numbers;
  const auto region_of = [&](CellIndex cell) {
    const std::size_t number = numbers.add({static_cast<int>(regions.of(cell)), 0});
    has_outlet_.resize(numbers.size());
    is_resolved_.resize(numbers.size());
    return number;
  };
  mesh.cuts->each_cut([&](const CutCell& cut) {
    const std::size_t region = region_of(cut.cell);
    const auto add = [&](const WallPiece& wall) {
      const Point arm =
          mesh.cuts->body_of(wall).arm_to(mesh, center_of(mesh, cut.cell) + wall.middle());
      pieces_.push_back({cut.cell, wall,
                         RigidVector::of({wall.from.y - wall.to.y, wall.to.x - wall.from.x}, arm),
                         region});
    };
    std::ranges::for_each(cut.walls, add);
    for (const Detour& detour : cut.detours) {
      const Point half =
          0.5 * detour.length * Point{-outward(detour.face).y, outward(detour.face).x};
      const CutCell* walled =
          cut.walls.empty() && detour.next ? mesh.cuts->cut(*detour.next) : &cut;
      add({detour.middle - half, detour.middle + half,
           walled->walls.empty() ? 0 : walled->walls.front().body});
    }
    for (const SidePlace face : all_sides) {
      if (is_resolved_[region] || cut.faces.at(index(face)).share == 0) continue;
      const std::optional<CellIndex> next = neighbour(mesh, cut.cell, face);
      if (next && mesh.cuts->cut(*next) == nullptr) is_resolved_[region] = true;
    }
  });
  for (const SidePlace place : all_sides) {
    const Side& side = side_at(sides, place);
    for (int k = 0;
         any_segment(side, &Segment::gives_pressure) && k < mesh[other(place.normal)].cells();
         ++k) {
      const CellIndex cell = cell_at_side(mesh, place, k);
      if (open_share(mesh, cell, place) == 0 ||
          !side.at(segment_at(mesh, place, side, k, time)).gives_pressure)
        continue;
      const std::size_t region = region_of(cell);
      has_outlet_[region] = true;
    }
  }
}

std::vector<double> WallFlows::flows(const std::vector<RigidVector>& velocities,
                                     bool checks) const {
  struct Sums {
    double net = 0;
    double gross = 0;  ///< if every wall moved along its normal
    int body = 0;
  };
  std::vector<Sums> sums(has_outlet_.size());
  std::vector<double> found;
  std::vector<double> sizes;
  for (const auto& [cell, wall, push, region] : pieces_) {
    const RigidVector& velocity = velocities[wall.body];
    found.push_back(dot(push, velocity));
    if (has_outlet_[region]) continue;
    const double depth = mesh_.depth_at(mesh_.y.center(cell.y));
    const double turning = velocity.angular == 0
                               ? 0
                               : abs(velocity.angular) * mesh_.cuts->body_of(wall).motion->radius;
    sizes.resize(found.size());
    sizes.back() = norm(push.linear) * (norm(velocity.linear) + turning);
    sums[region].net += depth * found.back();
    sums[region].gross += depth * sizes.back();
    if (sizes.back() > 0) sums[region].body = wall.body;
  }
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    const auto [net, gross, body] = sums[pieces_[k].region];
    if (gross > 0) found[k] -= net / gross * sizes[k];
    if (!checks || !is_resolved_[pieces_[k].region] || !(abs(net) > 0.02 * gross)) continue;
    const Point place = center_of(mesh_, pieces_[k].cell);
    throw bad_input(
        "bodies.{}: {} the sealed fluid near x = {:.6g}, y = {:.6g}, which is incompressible; give "
        "that an "
        "outlet, or use a gas",
        mesh_.cuts->bodies()[body].name, net > 0 ? "squeezes" : "stretches", place.x, place.y);
  }
  return found;
}

std::vector<double> WallFlows::flows_at(double time) const {
  std::vector<RigidVector> velocities;
  for (const Body& body : mesh_.cuts->bodies()) velocities.push_back(body.course.velocity_at(time));
  return flows(velocities, true);
}

}  // namespace slipline
