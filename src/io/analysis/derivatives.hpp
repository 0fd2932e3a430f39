#pragma once

#include "mesh/field.hpp"

namespace slipline {

/// Sets each variable of `slopes` to the derivative of that of `values` along its axis. `values`
/// needs the ghost cells that a Halo fills. No boundary condition is used, since an expression has
/// none: the derivative is that of a parabola through three cells, which is one-sided at a side.
/// Beside a body it is that of a plane fitted to the fluid around, and in a body it is 0.
void differentiate(const Grid& grid, const Field& values, std::span<const Axis> axes,
                   Field& slopes);

}  // namespace slipline
