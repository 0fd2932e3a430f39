#pragma once

#include "mesh/grid.hpp"

namespace slipline {

struct Partition {
  BlockEdges edges;
  double busiest = 0;  ///< the most cells of work in any block
};

/// Collective. Edges for the process grid of `grid` that share out some work evenly. `work` is this
/// rank's, in boxes of local cells. No block gets more than `growth` times its even share of cells.
Partition share_work(const Grid& grid, const std::vector<Box>& work, double growth);

}  // namespace slipline
