#pragma once

#include "mesh/bodies/solid_nodes.hpp"

namespace slipline {

/// The fluid in a cell that has both solid and fluid corners. A surface crosses each edge between
/// two unlike corners once. A wall joins two crossings by way of one more point of the surface.
CutCell cut_cell(const SolidNodes& nodes, CellIndex cell);

}  // namespace slipline
