/// What works with what. The refusals and the manual both follow from what the parts of a case
/// declare (physics/declarations.hpp).
#pragma once

#include "io/case/problem.hpp"
#include "io/case/settings.hpp"

namespace slipline {

/// Refuses a case that uses a feature which one of its parts lacks. Call it once the sides are
/// read.
void check_features(const Settings& settings, const Problem& problem, const Names& bodies);

/// The manual's page on what works with what.
std::string markdown_compatibility();

}  // namespace slipline
