#pragma once

#include "mesh/metrics.hpp"
#include "numerics/sweep/flux_scheme.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// The fluxes with which incompressible flow carries its own variables and the scalars. In a state,
/// the face velocities follow the scalars.
std::unique_ptr<FluxScheme> make_advection(const SolverContext& context, const Boundaries& sides);

/// How the velocity of a face follows from those of its cells.
Interpolation face_interpolation(const SchemeOptions& options);

}  // namespace slipline
