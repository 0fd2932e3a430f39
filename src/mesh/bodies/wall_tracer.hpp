#pragma once

#include "mesh/bodies/solids.hpp"

namespace slipline {

/// Follows the surfaces within one cell. Places are in cell widths, from the cell's centre.
class WallTracer {
 public:
  WallTracer(const Solids& solids, CellIndex cell);

  /// From the cell's centre, in the units of the mesh.
  Point scaled(Point place) const { return {place.x * size_.x, place.y * size_.y}; }
  /// Whether the line between two places is all fluid.
  bool is_clear(Point from, Point to) const {
    return near_.solid_along(center_ + scaled(from), center_ + scaled(to)).empty();
  }
  /// The body for a wall that crosses no face of its own.
  int nearest_body() const;
  /// The body at the middle of a piece that has the fluid on its left.
  std::optional<int> body_behind(Point from, Point to) const;

  /// Adds the points of the surface between two of its places, with the fluid on the left: any
  /// corners, or else one point that shows how it curves.
  void add_points(Point from, Point to, std::vector<Point>& points, int depth = 0) const;

 private:
  bool is_solid(Point place) const { return near_.body_at(center_ + scaled(place)).has_value(); }
  /// The unit vector along the surface that leaves a place on it, or that `arrives` there.
  std::optional<Point> tangent(Point place, bool arrives) const;
  /// Where the surface meets the line through `start` along `way`, which points into the fluid,
  /// within `most` times `way`.
  Point surface_along(Point start, Point way, double most) const;

  NearBodies near_;
  Point center_;
  Point size_;
  double snap_;  ///< a point nearer than this to a face is moved onto the face
};

}  // namespace slipline
