#pragma once

#include <memory>
#include <slipline/detail/system.hpp>

#include "base/text.hpp"

namespace slipline {

/// The system `flow`, with the scalars `names` after its own variables. What concerns fluxes and
/// waves is that of the flow alone.
std::shared_ptr<const System> with_scalars(std::shared_ptr<const System> flow, const Names& names);

}  // namespace slipline
