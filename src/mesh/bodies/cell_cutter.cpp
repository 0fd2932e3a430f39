#include "mesh/bodies/cell_cutter.hpp"

namespace slipline {
namespace {

/// The t between 0 and 1 up to which `holds(t)`.
template <class Test>
double bisect(Test holds) {
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = 0.5 * (low + high);
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

/// Cuts one cell. Coordinates are in cell widths, from the cell's centre.
class CellCutter {
 public:
  CellCutter(const SolidNodes& nodes, CellIndex cell)
      : nodes_(nodes),
        center_(center_of(nodes.mesh(), cell)),
        size_(size_of(nodes.mesh(), cell)),
        cut_{cell, 0, {0, 0}, false, {}, {}} {
    const Point rounding = nodes.rounding(cell);
    snap_ = 4 * max(rounding.x / size_.x, rounding.y / size_.y);
  }

  CutCell cut() {
    const std::array<CellIndex, 4> corners = SolidNodes::corners(cut_.cell);
    const auto corner = [&](std::size_t k) { return corners.at(k % 4); };
    std::size_t first = 0;
    while (nodes_.is_solid(corner(first))) ++first;

    // Round the cell from a fluid corner, and along a wall wherever a body is in the way.
    Crossing entry{};
    for (std::size_t k = first; k < first + 4; ++k) {
      const CellIndex from = corner(k);
      const CellIndex to = corner(k + 1);
      const Axis along = from.x != to.x ? Axis::x : Axis::y;
      Opening& opening = cut_.faces.at(
          index(SidePlace{other(along), from[other(along)] != cut_.cell[other(along)]}));
      if (!nodes_.is_solid(from)) polygon_.push_back(place_of(from));
      if (nodes_.is_solid(from) == nodes_.is_solid(to)) {
        opening.share = nodes_.is_solid(from) ? 0 : 1;
      } else if (nodes_.is_solid(to)) {
        entry = cross_edge(to, from, along, opening);
      } else {
        add_wall(entry, cross_edge(from, to, along, opening));
      }
    }
    measure_polygon();
    return cut_;
  }

 private:
  struct Crossing {
    Point place;
    std::optional<int> body;
  };

  Point place_of(CellIndex node) const {
    return {node.x - cut_.cell.x - 0.5, node.y - cut_.cell.y - 0.5};
  }
  Point scaled(Point place) const { return {place.x * size_.x, place.y * size_.y}; }

  /// Where a surface crosses an edge. Only the edge enters, so both adjacent cells get the same
  /// bits.
  Crossing cross_edge(CellIndex solid, CellIndex fluid, Axis along, Opening& opening) const {
    const double sense = fluid[along] - solid[along];
    const GridAxis& across = nodes_.mesh()[other(along)];
    if (across.periodic() && solid[other(along)] == across.cells()) {
      const CellIndex seam = solid;
      solid[other(along)] = fluid[other(along)] = 0;
      Crossing crossing = cross_edge(solid, fluid, along, opening);
      crossing.place[other(along)] = place_of(seam)[other(along)];
      return crossing;
    }
    const Point start = nodes_.position(solid);
    const Point way = nodes_.position(fluid) - start;
    const Point reach = nodes_.rounding({std::min(solid.x, fluid.x), std::min(solid.y, fluid.y)});
    double covered =
        bisect([&](double t) { return nodes_.body_at(start + t * way, reach).has_value(); });
    if (covered * abs(way[along]) < 4 * reach[along]) covered = 0;
    opening = {1 - covered, 0.5 * sense * covered};
    Point place = place_of(solid);
    place[along] += sense * covered;
    return {place, nodes_.body_at(start + covered * way, reach)};
  }

  /// Where the surface meets the perpendicular through the middle of a chord. A corner of a body
  /// that lies on a node is found exactly.
  Point surface_point(Point from, Point to) const {
    const Point middle = 0.5 * (from + to);
    const auto is_inside = [&](Point place) {
      return nodes_.body_at(center_ + scaled(place)).has_value();
    };
    const bool starts_inside = is_inside(middle);
    const Point way = (starts_inside ? -1 : 1) * Point{to.y - from.y, from.x - to.x};
    double farthest = 0.5;  // in lengths of the chord
    for (const Axis axis : both_axes) {
      if (way[axis] != 0)
        farthest = min(farthest, (std::copysign(0.5, way[axis]) - middle[axis]) / way[axis]);
    }
    const double t = farthest * bisect([&](double s) {
                       return is_inside(middle + s * farthest * way) == starts_inside;
                     });
    // A body that filled all the way would leave no fluid behind two open faces.
    const double kept = starts_inside ? min(t, 0.8 * farthest) : t;
    Point place = middle + kept * way;
    for (const Axis axis : both_axes) {
      if (0.5 - abs(place[axis]) < snap_) place[axis] = std::copysign(0.5, place[axis]);
    }
    return place;
  }

  void add_wall(const Crossing& entry, const Crossing& exit) {
    const Point chord = exit.place - entry.place;
    polygon_.push_back(entry.place);
    if (chord.x == 0 && chord.y == 0) return;
    const int near =
        entry.body.value_or(exit.body.value_or(nodes_.body_at(center_, size_).value_or(0)));
    const Point middle =
        dot(chord, chord) > 1e-6 ? surface_point(entry.place, exit.place) : entry.place;
    if (abs(cross(chord, middle - entry.place)) > 1e-9 + snap_) {
      polygon_.push_back(middle);
      cut_.walls.push_back({scaled(entry.place), scaled(middle), near});
    }
    cut_.walls.push_back({scaled(polygon_.back()), scaled(exit.place), exit.body.value_or(near)});
    polygon_.push_back(exit.place);
  }

  /// Finds the area and centroid by triangles from the first vertex, so a sliver keeps its digits.
  void measure_polygon() {
    const Point origin = polygon_.front();
    double area = 0;
    Point moment{0, 0};
    Point before = polygon_.back();
    for (const Point corner : polygon_) {
      const double triangle = 0.5 * cross(before - origin, corner - origin);
      area += triangle;
      moment = moment + triangle / 3 * ((before - origin) + (corner - origin));
      if ((before.y > 0) != (corner.y > 0) && cross(before, corner) * (corner.y - before.y) > 0)
        cut_.center_is_fluid = !cut_.center_is_fluid;
      before = corner;
    }
    cut_.fluid = clamp(area, 1e-30, 1.0);
    cut_.centroid = scaled(origin + (area > 0 ? 1 / area : 0) * moment);
  }

  const SolidNodes& nodes_;
  Point center_;
  Point size_;
  double snap_;  ///< a point nearer than this to a face is moved onto the face
  CutCell cut_;
  std::vector<Point> polygon_;
};

}  // namespace

CutCell cut_cell(const SolidNodes& nodes, CellIndex cell) {
  return CellCutter(nodes, cell).cut();
}

}  // namespace slipline
