#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// Collective. The fields `given` of the case's expressions or of its file, as its solver takes
/// them.
CellFunction initial_data(const Grid& grid, const Problem& problem, const Names& given);

/// The cell values of `fields` at time t, sampled as the case asks.
CellFunction sample_fields(const Problem& problem, const FieldFunctions& fields, double t);

}  // namespace slipline
