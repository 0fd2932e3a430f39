#pragma once

#include "io/case/problem.hpp"

namespace slipline {

/// Looks at the files that the case names, and evaluates its expressions where a run would, without
/// allocating a state; on a large grid, in a sample of the cells. Throws an Error at the first
/// value that is not physical. Returns its notices.
Names probe_expressions(const Problem& problem);

/// What `slipline check` prints: the resolved case, and comments on its size.
std::string describe_case(const Problem& problem);

}  // namespace slipline
