#include "physics/boundaries/surfaces.hpp"

namespace slipline {

BoundaryValues values_at(const BoundaryCondition& wall, Point place, double time) {
  BoundaryValues values{};
  if (wall.values) wall.values.evaluate(place.x, place.y, time, values.data());
  return values;
}

BoundaryValues values_on(const Mesh& mesh, const WallPiece& wall, Point place, double time,
                         int first) {
  const BoundaryCondition& condition = condition_on(mesh, wall);
  BoundaryValues values = values_at(condition, place, time);
  for (const Axis axis : both_axes) {
    if (condition.blowing)
      values[first + index(axis)] -= values[*condition.blowing] * wall.normal()[axis];
  }
  if (const Body& body = mesh.cuts->body_of(wall); body.motion) {
    const Point velocity = body.velocity_at(mesh, place, time);
    for (const Axis axis : both_axes) values[first + index(axis)] += velocity[axis];
  }
  return values;
}

/// The middles of a body's walls are one row of points, which the first rank has.
std::vector<Forcing> surface_forcings(const Grid& grid, int variables) {
  std::vector<Forcing> forcings;
  const Mesh& mesh = grid.mesh();
  if (!mesh.cuts) return forcings;
  std::vector<std::vector<Point>> all_places(mesh.cuts->bodies().size());
  mesh.cuts->at_start().each_wall([&](const CutCell& cut, const WallPiece& wall) {
    if (condition_on(mesh, wall).values.unsteady)
      all_places[wall.body].push_back(center_of(mesh, cut.cell) + wall.middle());
  });
  for (std::size_t number = 0; number < all_places.size(); ++number) {
    const Body& body = mesh.cuts->bodies()[number];
    const std::vector<Point>& places = all_places[number];
    if (places.empty()) continue;
    const int count = static_cast<int>(places.size());
    const int slots = static_cast<int>(body.surface->names.size());
    const auto at = [places, given = body.surface->values](double t,
                                                           Point /*shift*/) -> CellFunction {
      return [=](int k, int /*j*/, double* values) {
        const Point place = places[k];
        given.evaluate(place.x, place.y, t, values);
      };
    };
    const auto row = row_from(at, slots, count);
    forcings.push_back({"bodies." + body.name,
                        labels_of(body.surface->names, variables),
                        body.surface->has_transfers(),
                        {{0, count}, {0, grid.comm().is_root() ? 1 : 0}},
                        count,
                        row,
                        at});
  }
  return forcings;
}

}  // namespace slipline
