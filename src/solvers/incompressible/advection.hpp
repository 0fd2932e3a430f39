#pragma once

#include "numerics/methods/options.hpp"
#include "numerics/sweep/flux_scheme.hpp"
#include "physics/terms/forces.hpp"

namespace slipline {

/// The fluxes with which incompressible flow carries its own variables and the scalars. In a state,
/// the face velocities follow those.
std::unique_ptr<FluxScheme> make_advection(const Grid& grid, const System& carried,
                                           const Sides& sides, const SchemeOptions& options,
                                           const Forces& forces);

}  // namespace slipline
