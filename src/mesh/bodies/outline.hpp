#pragma once

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// The corners of a polygon, in either sense. The last joins the first.
using Outline = std::vector<Point>;

/// Drops repeated corners, and any sliver that the outline makes by crossing itself, as the rounded
/// coordinates of a trailing edge may. Returns what is wrong with the outline, or nothing.
std::string tidy_outline(Outline& outline);

}  // namespace slipline
