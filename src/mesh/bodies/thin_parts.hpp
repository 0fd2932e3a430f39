#pragma once

#include "mesh/bodies/solid_nodes.hpp"

namespace slipline {

/// A part of a body that passes between the nodes, and so is missing from the cut mesh.
struct ThinPart {
  int body;
  Point place;
};

/// All thin parts but the last few cells of a sharp tip. Any part of an outline is found. Of an
/// expression, parts a sixteenth of a cell thick are always found, and thinner parts often.
std::vector<ThinPart> find_thin_parts(const SolidNodes& nodes);

}  // namespace slipline
