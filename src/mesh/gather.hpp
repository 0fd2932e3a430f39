#pragma once

#include <span>

#include "mesh/grid.hpp"

namespace slipline {

inline Box all_cells(const Mesh& mesh) {
  return {{0, mesh.x.cells()}, {0, mesh.y.cells()}};
}

enum class Receivers { root, all };

/// Collective. Joins one value a cell, row by row, from each rank's block into the whole mesh. A
/// rank that does not receive gets nothing.
std::vector<double> gather_cells(const Grid& grid, std::span<const double> own,
                                 Receivers receivers);

}  // namespace slipline
