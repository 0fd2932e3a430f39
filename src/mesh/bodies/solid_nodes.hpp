#pragma once

#include "mesh/bodies/shape.hpp"

namespace slipline {

/// Which corners of a mesh's cells lie in a body. Node (i, j) is the lower left corner of that
/// cell. A node on a surface is solid, so a body that follows grid lines has exactly its cells.
class SolidNodes {
 public:
  /// A node is solid, too, if a body comes within `clearance` cell widths. The mesh and the
  /// shapes must outlive this object.
  SolidNodes(const Mesh& mesh, const std::vector<Shape>& shapes, double clearance);

  const Mesh& mesh() const { return mesh_; }
  const std::vector<Shape>& shapes() const { return shapes_; }

  bool is_solid(CellIndex node) const { return solid_[place(node)]; }
  void make_solid(CellIndex node) { solid_[place(node)] = true; }
  Point position(CellIndex node) const { return {mesh_.x.face(node.x), mesh_.y.face(node.y)}; }
  /// The corners of a cell, anticlockwise from the lower left.
  static std::array<CellIndex, 4> corners(CellIndex cell);
  int solid_corners(CellIndex cell) const;
  /// Calls `visit(cell)` for the cells that have the node as a corner.
  void each_cell_at(CellIndex node, const std::function<void(CellIndex)>& visit) const;

  /// The first body that holds a point, or comes within `reach` of the point along both axes.
  std::optional<int> body_at(Point point, Point reach = {0, 0}) const;
  /// How far the rounding of positions may move a surface, in a cell.
  Point rounding(CellIndex cell) const;

 private:
  /// The two ends of a periodic axis are one node.
  std::size_t place(CellIndex node) const;
  void add_surfaces(double clearance);

  const Mesh& mesh_;
  const std::vector<Shape>& shapes_;
  std::vector<bool> solid_;
};

}  // namespace slipline
