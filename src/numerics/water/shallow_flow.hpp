/// The method for shallow water, which keeps a lake at rest and depths positive, and the friction
/// of its bed. The equations are in physics/water.
#pragma once

#include "numerics/methods/makers.hpp"

namespace slipline {

/// The scheme that `muscl`, `kappa` and `hancock` are for shallow water. It keeps a lake at rest,
/// and takes the forces of the bed's slope and of its friction itself.
std::unique_ptr<FluxScheme> make_shallow_flow(const Grid& grid, const System& system,
                                              const SchemeOptions& options, bool one_step);

}  // namespace slipline
