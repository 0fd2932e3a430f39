#pragma once

#include "base/text.hpp"
#include "mesh/bodies/shape.hpp"

namespace slipline {

/// Cuts the `shapes` of the `bodies` out of a mesh. No open part of a face is shorter than about
/// `clearance` times the face's length. What the mesh is too coarse for goes into `notices`. Throws
/// an Error if the mesh holds nothing of a body, or no fluid.
CutMesh cut_mesh(const Mesh& mesh, std::vector<Body> bodies, const std::vector<Shape>& shapes,
                 double clearance, Names& notices);

}  // namespace slipline
