/// The geometry of bodies in the flow, which is worked out before the first step.
///
/// A Shape says which points are inside a body. `cut_mesh` marks the corners of cells that lie in
/// a body (SolidNodes), and cuts each cell that has both solid and fluid corners. The result is the
/// CutMesh (mesh/cut_mesh.hpp) that the solvers read: the fluid share of each cell, the open part
/// of each face, and the pieces of wall. A NearWallCells then lists the cells in which a gas needs
/// a scheme of its own, and Regions finds the parts of the fluid that are cut off from each other.
#pragma once

#include "mesh/cut_mesh.hpp"
#include "mesh/sampling.hpp"

namespace slipline {

/// The corners of a polygon, in either sense. The last joins the first.
using Outline = std::vector<Point>;

/// Drops repeated corners. Returns what is wrong with the outline, or nothing.
std::string tidy_outline(Outline& outline);

/// The inside of a body.
class Shape {
 public:
  /// The points at which `where` is not 0.
  explicit Shape(PointFunction where) : where_(std::move(where)) {}
  explicit Shape(Outline outline) : outline_(std::move(outline)) {}

  /// Makes what sticks out through a periodic side come in through the opposite one.
  void wrap_around(const Mesh& mesh);

  bool contains(Point point) const;
  /// Calls `visit(k)` for each point (x[k], y) inside the shape. The `x` must increase.
  void each_inside(const double* x, int n, double y, const std::function<void(int)>& visit) const;
  /// Calls `visit(from, to)` for each edge of an outline.
  void each_edge(const std::function<void(Point, Point)>& visit) const;

 private:
  bool contains_unwrapped(Point point) const;
  /// The x at which the outline passes a height, in order.
  std::vector<double> crossings(double y) const;
  bool sticks_out(const Mesh& mesh, SidePlace side) const;
  /// Whether the shape ends within a period past the side that `shift` takes a point through.
  bool ends_within(Point point, Point shift) const;

  PointFunction where_;
  Outline outline_;
  PerAxis<std::array<double, 2>> ends_{};  ///< of the domain
  std::vector<Point> shifts_{{0, 0}};      ///< the periodic images of a point that are tested
};

}  // namespace slipline
