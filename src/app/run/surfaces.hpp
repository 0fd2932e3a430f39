#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// What `slipline surface` prints: for each straight piece of a body, its cell and its two ends.
std::string list_surfaces(const Problem& problem);

}  // namespace slipline
