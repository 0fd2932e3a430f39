#pragma once

#include "base/reductions.hpp"
#include "io/case/problem.hpp"

namespace slipline {

/// A notice if the state of `report` is a slow flow of a gas that the case's flux will damp, or
/// nothing.
std::string slow_flow_notice(const Problem& problem, const Reductions& reductions,
                             const Report& report);

}  // namespace slipline
