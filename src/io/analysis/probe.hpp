#pragma once

#include <map>

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// Some cells with their weights, by row and then by column of the mesh.
using CellWeights = std::map<int, std::map<int, double>>;

/// The weights that interpolate to a place. There are none deep inside a body.
CellWeights probe_weights(const Mesh& mesh, Point place);

/// The weights that integrate over the open part of a side, with the sign of the outward normal.
CellWeights side_weights(const Mesh& mesh, SidePlace side);

}  // namespace slipline
