#pragma once

#include <vector>

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// The numbers of some `pieces`, joined end to start. A chain runs from its loose end, or if it is
/// closed from its leftmost point. The ends of the pieces are places in the mesh.
std::vector<std::vector<std::size_t>> chains_of(const std::vector<WallPiece>& pieces);

}  // namespace slipline
