#pragma once

#include <vector>

#include "mesh/cut_mesh.hpp"
#include "physics/boundaries/condition.hpp"
#include "physics/time_interval.hpp"

namespace slipline {

/// The changes in the `velocities` of the bodies that keep a free one out of the others, and out of
/// the walls, in the coming `step`. A `mobility` is the change for a unit of impulse, and is 0
/// where a body is not free.
///
/// Surfaces rebound when they would come within a cell of each other, since the grid cannot resolve
/// a narrower gap. They do so without friction, and part at half the speed at which they met.
/// Throws an Error if a body is crushed.
std::vector<RigidVector> rebounds(const Mesh& mesh, const Sides& sides, TimeInterval step,
                                  const std::vector<RigidVector>& velocities,
                                  const std::vector<RigidVector>& mobilities);

}  // namespace slipline
