#pragma once

#include "mesh/bodies/solid_nodes.hpp"

namespace slipline {

/// The fluid in a cell that has both solid and fluid corners. A surface crosses each edge between
/// two unlike corners once, and joins two such crossings by way of one more of its points.
CutCell cut_cell(const SolidNodes& nodes, CellIndex cell);

}  // namespace slipline
