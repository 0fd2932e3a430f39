#pragma once

#include <map>

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// Some cells with their weights, by row and then by column of the mesh.
using CellWeights = std::map<int, std::map<int, double>>;

/// Those of the value at a place. There are none well inside a body.
CellWeights probe_weights(const Mesh& mesh, Point place);

/// Those of the integral over the open part of a side, with the sign of its normal.
CellWeights side_weights(const Mesh& mesh, SidePlace side);

}  // namespace slipline
