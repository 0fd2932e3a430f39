#pragma once

#include <memory>

#include <slipline/detail/system.hpp>
#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// The share of its density and pressure that a cell must keep from one flux of a guarded stage.
inline constexpr double guarded_share = 0.05;

/// In a guarded stage, replaces each flux of `scheme` that could empty one of its two cells by
/// the first-order Kurganov-Tadmor flux. A cell's update is the mean of one trial state for each of
/// its faces, so it is positive if they are, and a first-order one is for a small enough step.
std::unique_ptr<FluxScheme> with_positivity_guard(std::unique_ptr<FluxScheme> scheme,
                                                  const Grid& grid, const System& system);

}  // namespace slipline
