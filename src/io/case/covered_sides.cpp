#include "io/case/covered_sides.hpp"

#include "base/golden.hpp"
#include "mesh/bodies/regions.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

/// Whether an inlet takes fluid out through a face, at some time of the run.
bool sucks(const Problem& problem, const Segment& inlet, SidePlace place, int along) {
  const std::size_t normal = index(place.normal) + (problem.system->has_density() ? 1 : 0);
  for (int k = 0; k < (inlet.values.unsteady ? 16 : 1); ++k) {
    const double time = golden_share(k) * problem.time.end;
    const double velocity =
        values_at(inlet, face_of_side(problem.mesh, place, along), time)[normal];
    if (place.upper ? velocity > 0 : velocity < 0) return true;
  }
  return false;
}

/// What enters a part of the fluid must be able to leave that part.
void check_sealed_inlets(const Settings& settings, const Mesh& mesh, const Problem& problem) {
  const Regions regions(mesh);
  std::map<std::size_t, std::pair<SidePlace, int>> inlets;
  std::vector<bool> has_exit(regions.bound());
  bool any_exit = false;
  for (const SidePlace place : all_sides) {
    const Side& side = side_at(problem.sides, place);
    for (int k = 0; k < mesh[other(place.normal)].cells(); ++k) {
      const CellIndex cell = cell_at_side(mesh, place, k);
      for (int sample = 0; sample < (any_segment(side, moves) ? 64 : 1); ++sample) {
        const double time = golden_share(sample) * problem.time.end;
        const Segment& segment = side.at(segment_at(mesh, place, side, k, time));
        any_exit = any_exit || segment.lets_out;
        if (open_share(mesh, cell, place) == 0) continue;
        if (segment.lets_out) has_exit[regions.of(cell)] = true;
        if (!segment.gives_inflow) continue;
        inlets.try_emplace(regions.of(cell), place, k);
        if (!has_exit[regions.of(cell)])
          has_exit[regions.of(cell)] = sucks(problem, segment, place, k);
      }
    }
  }
  problem.mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    if (condition_on(problem.mesh, wall).blowing)
      has_exit[regions.of(cut.cell)] = true;  // it may suck
  });
  // With no way out anywhere, one part may be filled or crossed by its inlets as a plain box may.
  if (!any_exit && inlets.size() < 2) return;
  for (const auto& [region, inlet] : inlets) {
    if (has_exit[region]) continue;
    int body = 0;
    mesh.cuts->each_cut([&, sealed = region](const CutCell& cut) {
      if (regions.of(cut.cell) == sealed && !cut.walls.empty()) body = cut.walls.front().body;
    });
    const Point place = face_of_side(mesh, inlet.first, inlet.second);
    throw settings.error(
        "bodies." + mesh.cuts->bodies()[body].name,
        fmt::format("seals off the fluid that the inlet of {} feeds at x = {:.6g}, y = {:.6g}, so "
                    "that has nowhere to leave",
                    side_key(inlet.first), place.x, place.y));
  }
}

/// What a side gives need not hold inside a body, so there it becomes a wall.
void cover_side(const Mesh& mesh, const std::vector<Shape>& shapes, SidePlace place,
                Problem& problem) {
  Side& side = problem.sides[place.normal].at(place.upper ? 1 : 0);
  if (std::ranges::none_of(
          side, [](const Segment& segment) { return static_cast<bool>(segment.values); }))
    return;
  const Axis along = other(place.normal);
  std::vector<bool> is_covered;
  std::optional<Point> lost;
  for (int k = 0; k < mesh[along].cells(); ++k) {
    is_covered.push_back(open_share(mesh, cell_at_side(mesh, place, k), place) == 0);
    const Point middle =
        face_of_side(mesh, place, k) -
        1e-3 * size_of(mesh, cell_at_side(mesh, place, k))[place.normal] * outward(place);
    if (is_covered.back() && side.at(segment_at(mesh, place, side, k, 0)).gives_inflow &&
        std::ranges::none_of(shapes, [&](const Shape& shape) { return shape.contains(middle); }))
      lost = middle;
  }
  if (lost) {
    problem.notices.push_back(
        fmt::format("{}: near x = {:.6g}, y = {:.6g} a body comes within half a cell of the inlet, "
                    "and shuts it there; refine the grid",
                    side_key(place), lost->x, lost->y));
  }
  if (std::ranges::count(is_covered, true) == 0) return;
  const auto where = [is_covered, along, cells = mesh[along]](double x, double y, double /*t*/,
                                                              double* value) {
    *value = is_covered[cells.cell_at(Point{x, y}[along])] ? 1 : 0;
  };
  Segment wall{mirror_condition(), {where}};
  wall.sticks = problem.entry.has(Feature::incompressible);
  if (wall.sticks) wall.dirichlet = {0, 1};
  side.insert(side.begin(), std::move(wall));
}

}  // namespace

void cover_sides(const Settings& settings, const Mesh& mesh, const std::vector<Shape>& shapes,
                 Problem& problem) {
  check_sealed_inlets(settings, mesh, problem);
  for (const SidePlace place : all_sides) cover_side(mesh, shapes, place, problem);
}

}  // namespace slipline
