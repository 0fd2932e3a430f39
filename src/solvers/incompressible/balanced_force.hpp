#pragma once

#include "mesh/field.hpp"
#include "mesh/metrics.hpp"

namespace slipline {

// The first two variables of `forces` act on u and v, and have a layer of ghost cells.

/// Collective. Takes from the forces what the pressure would hold between two closed sides.
void drop_idle_forces(const Grid& grid, Field& forces);

/// Replaces dt times the force in each cell by dt times its mean over the cell's faces. That is
/// how a cell feels the pressure gradient, so the two cancel wherever pressure can hold the force.
void balance_forces(const Grid& grid, MetricsView metrics, const Field& forces, double dt,
                    Field& state);

}  // namespace slipline
