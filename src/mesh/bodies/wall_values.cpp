#include "mesh/bodies/wall_values.hpp"

namespace slipline {

WallState wall_values(const Segment& wall, Point place, Point normal, int velocity, double time) {
  WallState values{};
  if (!wall.values) return values;
  wall.values.evaluate(place.x, place.y, time, values.data());
  double* own = values.data() + velocity;
  const double across = dot({own[0], own[1]}, normal);
  own[0] -= across * normal.x;
  own[1] -= across * normal.y;
  return values;
}

/// The middles of a body's walls are one row of points, which the first rank has.
std::vector<Driver> body_drivers(const Grid& grid, int variables) {
  std::vector<Driver> drivers;
  const Mesh& mesh = grid.mesh();
  if (!mesh.cuts) return drivers;
  for (const Body& body : mesh.cuts->bodies()) {
    if (!body.wall.values.unsteady) continue;
    std::vector<Point> places;
    mesh.cuts->each_cut([&](const CutCell& cut) {
      for (const WallPiece& wall : cut.walls) {
        if (&mesh.cuts->body_of(wall) == &body)
          places.push_back(center_of(mesh, cut.cell) + wall.middle());
      }
    });
    if (places.empty()) continue;
    const int count = static_cast<int>(places.size());
    const auto at = [places, given = body.wall.values](double t, Point /*shift*/) -> CellFunction {
      return [=](int k, int /*j*/, double* values) {
        const Point place = *(places.begin() + k);
        given.evaluate(place.x, place.y, t, values);
      };
    };
    const auto row = [=, buffer = std::make_shared<RowBuffer>(variables, count)](
                         int /*j*/, double t) -> ConstRow {
      const CellFunction function = at(t, {0, 0});
      WallState values{};
      for (int k = 0; k < count; ++k) {
        function(k, 0, values.data());
        for (int v = 0; v < variables; ++v) (*buffer)[0][v][k] = *(values.begin() + v);
      }
      return (*buffer)[0];
    };
    drivers.push_back({"bodies." + body.name,
                       variables,
                       false,
                       {{0, count}, {0, grid.comm().is_root() ? 1 : 0}},
                       count,
                       row,
                       at});
  }
  return drivers;
}

}  // namespace slipline
