/// The sides of shallow water.
#pragma once

#include "physics/boundaries/types.hpp"

namespace slipline {

/// Sets the depth of a whole state, from `h` or `eta` of the segment or of `[initial]`.
void set_depth(const BoundaryInput& input, GivenValues& given);

BoundaryCondition read_water_inlet(const BoundaryInput& input);
BoundaryCondition read_water_outlet(const BoundaryInput& input);
Parameter discharge_parameter();

}  // namespace slipline
