/// Which DirectSolver serves a grid, and the process grid that suits it.
/// `slipline-scale model` repeats the choice in python/slipline/scale/traffic.py.
#pragma once

#include <optional>

#include "mesh/mesh.hpp"

namespace slipline {

/// Slabs of whole lines, if those have a fast transform and are thick enough. Otherwise the
/// squarest blocks, which suit strips. A block has `reach` cells along a divided axis, and the
/// result is empty if none can.
std::optional<PerAxis<int>> ranks_for_direct_solver(const Mesh& mesh, int size, int reach);

}  // namespace slipline
