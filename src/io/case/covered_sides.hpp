// What fixed bodies do to the sides of the domain.
#pragma once

#include "io/case/readers.hpp"
#include "mesh/bodies/shape.hpp"

namespace slipline {

/// Makes walls of the faces of sides that lie inside fixed bodies, and refuses a body that seals
/// off an inlet. `mesh` is cut by those bodies alone, and `shapes` are theirs.
void cover_sides(const Settings& settings, const Mesh& mesh, const std::vector<Shape>& shapes,
                 Problem& problem);

}  // namespace slipline
