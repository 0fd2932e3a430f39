#pragma once

#include <vector>

#include "mesh/bodies/outline.hpp"
#include "mesh/bodies/shape.hpp"

namespace slipline {

/// A body as polygons in its own frame. However it is placed it has the same area, which lets a
/// moving body both conserve the mass of a flow and leave a uniform one uniform.
struct Silhouette {
  std::vector<Outline> loops;  ///< each with the fluid on its left
  bool is_cut_short = false;   ///< the body goes on where no part of the mesh will ever be

  /// The corners at a pose.
  std::vector<Outline> placed(const RigidVector& pose) const;
  /// From the origin to the farthest corner.
  double radius() const;

  /// Moves every edge into the fluid. Bodies that touch then overlap, and no edge lies on a grid
  /// line, so that rounding decides nothing.
  void swell(double distance);
};

Silhouette silhouette_of(Outline outline);

/// The part of a shape within `region`, with about two edges for each `spacing`. It has no loops if
/// nothing of the shape is found.
Silhouette trace_silhouette(const Shape& shape, const Rectangle& region, Point spacing);

/// A rectangle within `region` that holds all of the shape there, to about `spacing`; or none.
std::optional<Rectangle> find_bounds(const Shape& shape, const Rectangle& region, double spacing);

/// The corner of a polygon, with the body of the edge that starts there.
struct Corner {
  Point place;
  int body;
};

/// The outlines of all that the `bodies` cover of a mesh and around it, with their periodic images.
std::vector<std::vector<Corner>> united_outlines(const Mesh& mesh, const std::vector<Body>& bodies);

/// Cuts the silhouettes of the `bodies`, at their poses, out of a mesh. Throws an Error if they
/// differ on the two sides of a periodic axis.
CutMesh cut_silhouettes(const Mesh& mesh, std::vector<Body> bodies);

/// A length that is far above the rounding of the places in a mesh, and far below its cells.
double hairline(const Mesh& mesh);

}  // namespace slipline
