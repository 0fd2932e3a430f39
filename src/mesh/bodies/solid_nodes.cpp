#include "mesh/bodies/solid_nodes.hpp"

namespace slipline {

SolidNodes::SolidNodes(const Mesh& mesh, const std::vector<Shape>& shapes, double clearance)
    : mesh_(mesh), shapes_(shapes), solid_(mesh.x.faces().size() * mesh.y.faces().size()) {
  for (int j = 0; j <= mesh.y.cells(); ++j) {
    for (const Shape& shape : shapes)
      shape.each_inside(mesh.x.faces().data(), mesh.x.cells() + 1, mesh.y.face(j), [&](int i) {
        make_solid({i, j});
      });
  }
  add_surfaces(clearance);
}

/// A node on a surface is a corner of a cell that has another solid corner, or a solid centre.
void SolidNodes::add_surfaces(double clearance) {
  std::vector<double> centers;
  centers.reserve(mesh_.x.faces().size());
  for (int i = 0; i < mesh_.x.cells(); ++i) centers.push_back(mesh_.x.center(i));
  std::vector<CellIndex> found;
  for (int j = 0; j < mesh_.y.cells(); ++j) {
    std::vector<bool> is_near(centers.size());
    for (const Shape& shape : shapes_) {
      shape.each_inside(centers.data(), mesh_.x.cells(), mesh_.y.center(j),
                        [&](int i) { is_near[static_cast<std::size_t>(i)] = true; });
    }
    for (int i = 0; i < mesh_.x.cells(); ++i) {
      if (!is_near[static_cast<std::size_t>(i)] && solid_corners({i, j}) == 0) continue;
      const Point reach = rounding({i, j}) + clearance * size_of(mesh_, {i, j});
      for (const CellIndex node : corners({i, j})) {
        if (!is_solid(node) && body_at(position(node), reach)) found.push_back(node);
      }
    }
  }
  for (const CellIndex node : found) make_solid(node);
}

std::size_t SolidNodes::place(CellIndex node) const {
  for (const Axis axis : both_axes) {
    if (node[axis] == mesh_[axis].cells() && mesh_[axis].periodic()) node[axis] = 0;
  }
  return static_cast<std::size_t>(node.y) * mesh_.x.faces().size() +
         static_cast<std::size_t>(node.x);
}

std::array<CellIndex, 4> SolidNodes::corners(CellIndex cell) {
  const auto [i, j] = cell;
  return {{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}}};
}

int SolidNodes::solid_corners(CellIndex cell) const {
  return static_cast<int>(
      std::ranges::count_if(corners(cell), [this](CellIndex node) { return is_solid(node); }));
}

void SolidNodes::each_cell_at(CellIndex node, const std::function<void(CellIndex)>& visit) const {
  for (const CellIndex cell : corners({node.x - 1, node.y - 1})) {
    const auto exists = [&](Axis axis) {
      return mesh_[axis].periodic() || Range{0, mesh_[axis].cells()}.contains(cell[axis]);
    };
    if (exists(Axis::x) && exists(Axis::y)) visit({mesh_.x.image(cell.x), mesh_.y.image(cell.y)});
  }
}

Point SolidNodes::rounding(CellIndex cell) const {
  const auto along = [&](Axis axis) {
    const GridAxis& cells = mesh_[axis];
    const double farthest = max(abs(cells.face(0)), abs(cells.face(cells.cells())));
    return max(1e-13 * cells.width(cell[axis]),
               8 * std::numeric_limits<double>::epsilon() * farthest);
  };
  return {along(Axis::x), along(Axis::y)};
}

std::optional<int> SolidNodes::body_at(Point point, Point reach) const {
  const std::array<Point, 4> nudges{
      {{-reach.x, -reach.y}, {reach.x, -reach.y}, {-reach.x, reach.y}, reach}};
  for (const Point nudge : std::span(nudges).first(reach.x == 0 ? 1 : 4)) {
    Point moved = point + nudge;
    for (const Axis axis : both_axes) {
      const GridAxis& cells = mesh_[axis];
      const double least = cells.face(0);
      const double most = cells.face(cells.cells());
      if (moved[axis] >= least && moved[axis] <= most) continue;
      moved[axis] = cells.periodic() ? moved[axis] + (moved[axis] < least ? 1 : -1) * cells.length()
                                     : point[axis] - nudge[axis];
    }
    const auto found =
        std::ranges::find_if(shapes_, [&](const Shape& shape) { return shape.contains(moved); });
    if (found != shapes_.end()) return static_cast<int>(found - shapes_.begin());
  }
  return std::nullopt;
}

}  // namespace slipline
