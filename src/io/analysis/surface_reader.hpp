#pragma once

#include "base/named_arrays.hpp"
#include "numerics/time/solver.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

/// The straight pieces of the bodies and of the `named` sides, with what acts on each. The names of
/// the arrays are as "wing/shear". Each surface runs with the fluid on its left. Collective, and
/// every rank gets all of it.
NamedArrays read_surfaces(const Grid& grid, const System& system, const Sides& sides,
                          const std::vector<SidePlace>& named, SolutionReader& solver, Field& state,
                          double time);

}  // namespace slipline
