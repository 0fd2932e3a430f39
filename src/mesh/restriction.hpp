#pragma once

#include <span>
#include <vector>

#include "mesh/sampling.hpp"

namespace slipline {

/// Collective. A field of a fine grid, given on this rank's cells, on every cell of a coarser mesh
/// of the same domain: its interpolant at the centres, or averaged over the cells.
std::vector<double> restrict_field(const Grid& fine, std::span<const double> values,
                                   const Mesh& coarse, Sampling sampling);

}  // namespace slipline
