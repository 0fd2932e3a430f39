#pragma once

#include "numerics/methods/options.hpp"
#include "numerics/sweep/flux_scheme.hpp"

#include <memory>

namespace slipline {

/// Adds what a gas in rings or shells needs besides the fluxes of `scheme`. The pressure on the
/// flanks of a cell pushes it outwards, and mass carries the kinetic energy of its swirl.
std::unique_ptr<FluxScheme> with_ring_forces(std::unique_ptr<FluxScheme> scheme, const Grid& grid,
                                             const System& system, const SchemeOptions& options);

}  // namespace slipline
