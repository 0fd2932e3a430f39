#pragma once

#include <map>
#include <unordered_map>

#include "mesh/bodies/shape.hpp"

namespace slipline {

/// A part of a line that lies in the bodies, in shares of the line's length.
struct SolidPart {
  double from;
  double to;
  std::optional<int> first_body;  ///< at `from`
  std::optional<int> last_body;
};

/// The bodies that may reach into one cell.
class NearBodies {
 public:
  NearBodies(const Mesh& mesh, const std::vector<Shape>& shapes, std::span<const int> bodies)
      : mesh_(mesh), shapes_(shapes), bodies_(bodies) {}

  std::span<const int> bodies() const { return bodies_; }
  /// The first body that holds a point, or comes within `reach` of the point along both axes.
  std::optional<int> body_at(Point point, Point reach = {0, 0}) const;
  /// The solid parts of a line, in order. One shorter than 1/16000 of the line may be missed.
  std::vector<SolidPart> solid_along(Point from, Point to, Point reach = {0, 0}) const;

 private:
  Cover covers(const Rectangle& rectangle) const;

  const Mesh& mesh_;
  const std::vector<Shape>& shapes_;
  std::span<const int> bodies_;
};

/// Which corners and edges of a mesh's cells lie in a body. Node (i, j) is the lower left corner of
/// that cell. A node on a surface is solid, so a body that follows grid lines has exactly its
/// cells. The work for a body grows only with its own size.
class Solids {
 public:
  /// A node is solid, too, if a body comes within `clearance` cell widths. The mesh and the
  /// shapes must outlive this object.
  Solids(const Mesh& mesh, const std::vector<Shape>& shapes, double clearance);

  const Mesh& mesh() const { return mesh_; }
  /// The cells that a surface may touch, row by row.
  const std::vector<CellIndex>& near_cells() const { return near_cells_; }
  NearBodies near(CellIndex cell) const;
  /// Whether a body holds a node, or a whole cell.
  bool holds_a_node(int body) const { return holds_a_node_[body]; }

  bool is_solid(CellIndex node) const { return solid_[place(node)]; }
  void make_solid(CellIndex node) { solid_[place(node)] = true; }
  Point position(CellIndex node) const { return {mesh_.x.face(node.x), mesh_.y.face(node.y)}; }
  /// The corners of a cell, anticlockwise from the lower left.
  static std::array<CellIndex, 4> corners(CellIndex cell);
  int solid_corners(CellIndex cell) const;
  /// Calls `visit(cell)` for the cells that have the node as a corner.
  void each_cell_at(CellIndex node, const std::function<void(CellIndex)>& visit) const;

  /// The solid parts of a face, from its lower end. Both of its cells get the same bits. A face
  /// between two solid nodes is all solid.
  std::vector<SolidPart> solid_on(CellIndex cell, SidePlace face) const;
  /// How far the rounding of positions may move a surface, in a cell.
  Point rounding(CellIndex cell) const;

 private:
  /// The two ends of a periodic axis are one node.
  std::size_t place(CellIndex node) const;
  /// Halves `cells` until the body is known to cover all of them or none.
  void survey(int body, const Box& cells);
  void note_near(int body, CellIndex cell, bool is_covered);

  const Mesh& mesh_;
  const std::vector<Shape>& shapes_;
  std::vector<bool> solid_;
  std::vector<bool> holds_a_node_;
  std::map<std::pair<int, int>, std::vector<int>> near_;  ///< by row and column
  std::vector<CellIndex> near_cells_;
  mutable std::unordered_map<std::size_t, std::vector<SolidPart>> on_faces_;
};

}  // namespace slipline
