#pragma once

#include "app/run/time_loop.hpp"

namespace slipline {

/// Collective. The errors of the fields `names` against `reference`, which gives them in that
/// order.
std::vector<FieldError> measure_errors(const TimeLoop& loop, const Names& names,
                                       const CellFunction& reference);

/// Collective. The errors against the case's exact solution, or none if it has none.
std::vector<FieldError> measure_errors(const TimeLoop& loop);

}  // namespace slipline
