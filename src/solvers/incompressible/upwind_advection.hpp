#pragma once

#include "numerics/methods/scalar_transport.hpp"

namespace slipline {

/// MUSCL for the flow's own variables: each face carries the value from its upwind side at its own
/// velocity (Levy 2005, eq. 4.2). Nothing has to be converted, so it reads the state in place.
std::unique_ptr<FluxScheme> make_upwind_advection(const Grid& grid, const LimiterOptions& limiter,
                                                  Carrier carrier);

}  // namespace slipline
