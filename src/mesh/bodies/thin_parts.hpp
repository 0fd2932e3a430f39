#pragma once

#include "mesh/bodies/solid_nodes.hpp"

namespace slipline {

/// A part of a body that passes between the nodes, and so is missing from the cut mesh.
struct ThinPart {
  int body;
  Point place;
};

/// Those that matter: all but the last few cells of a tip. Any part of an outline is found. A part
/// of an expression is found if it is a sixteenth of a cell thick, and often if it is thinner.
std::vector<ThinPart> find_thin_parts(const SolidNodes& nodes);

}  // namespace slipline
