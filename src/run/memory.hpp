#pragma once

#include "case/case.hpp"

namespace slipline {

/// The bytes that a run holds for a block of cells, besides what its libraries take.
double memory_for(const Case& problem, int nx, int ny);

/// Collective. Refuses a run that cannot fit in the memory of one of its nodes.
void check_memory(const Grid& grid, const Case& problem);

}  // namespace slipline
