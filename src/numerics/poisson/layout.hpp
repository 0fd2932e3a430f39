/// Which axis the direct solver transforms, and the best process grid. Both follow from a rough
/// cost of a stage, which `slipline-scale model` repeats in python/slipline/scale/traffic.py.
#pragma once

#include <optional>

#include "mesh/mesh.hpp"

namespace slipline {

/// The axis to transform along on this process grid. None if no axis has an affordable transform.
std::optional<Axis> transformed_axis(const Mesh& mesh, PerAxis<int> ranks);

/// The cheapest process grid of `size` ranks whose blocks have `reach` cells along a divided axis:
/// slabs of whole lines, unless the slabs are so thin that their ghost cells outweigh a transpose.
std::optional<PerAxis<int>> ranks_for_direct_solver(const Mesh& mesh, int size, int reach);

}  // namespace slipline
