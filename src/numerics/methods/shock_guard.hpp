#pragma once

#include <memory>
#include <slipline/detail/system.hpp>

#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// Takes the first-order HLL flux at each face that a strong shock crosses squarely, and leaves the
/// others to `scheme`. A flux that keeps contacts sharp does not damp differences along a shock,
/// and there they grow into a carbuncle (Quirk 1994). `system` is the Euler equations, in 2D.
std::unique_ptr<FluxScheme> with_shock_guard(std::unique_ptr<FluxScheme> scheme,
                                             const System& system);

}  // namespace slipline
