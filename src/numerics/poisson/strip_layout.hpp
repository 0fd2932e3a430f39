#pragma once

#include "base/communicator.hpp"
#include "numerics/poisson/laplacian.hpp"
#include "numerics/poisson/strip_plan.hpp"

namespace slipline {

/// This rank's part in a StripSolver. Here x is the axis that is cut into strips, and the lines run
/// along y, whichever they are in the grid.
struct StripLayout {
  PerAxis<AxisLaplacian> laplacian;
  Box block;
  PerAxis<int> place;  ///< in the process grid
  Communicator all;
  SubCommunicator row;  ///< the ranks that have the same lines
  SubCommunicator column;
  StripPlan plan;
};

}  // namespace slipline
