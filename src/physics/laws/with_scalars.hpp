#pragma once

#include <memory>
#include <slipline/detail/system.hpp>

#include "base/text.hpp"

namespace slipline {

/// The system `flow`, with the scalars `names` after its own variables. What concerns fluxes and
/// waves is that of the flow alone.
///
/// If the flow `swirls`, the first is the velocity round the axis. Its total is the angular
/// momentum. The energy of a gas's state leaves out that of the swirl, and its total includes it.
std::shared_ptr<const System> with_scalars(std::shared_ptr<const System> flow, const Names& names,
                                           bool swirls = false);

/// The kinetic energy of the swirl in a `mass` that has the `momentum` round the axis.
template <class Real>
Real swirl_energy(const Real& mass, const Real& momentum) {
  return 0.5 * square(momentum) / mass;
}

}  // namespace slipline
