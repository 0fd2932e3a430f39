#pragma once

#include <memory>

#include "sweep/flux_scheme.hpp"

namespace slipline {

/// Adds the flux -viscosity * grad q, by central differences (Levy 2005, after eq. 2.9), to that of
/// `scheme`. With no viscosity, it returns `scheme`.
std::unique_ptr<FluxScheme> with_viscosity(std::unique_ptr<FluxScheme> scheme, const Grid& grid,
                                           int variables, double viscosity);

/// What viscosity adds to the rate that limits the step: forward Euler is stable up to 1 / rate.
double viscous_rate(const Mesh& mesh, double viscosity);

}  // namespace slipline
