#pragma once

#include "physics/terms/physics.hpp"

namespace slipline {

/// The value of a key that must be a number, and not negative.
double read_diffusivity(const KeyValues& values, const std::string& path);

/// Adds the diffusion of some variables at constant rates. `cause` names it where it limits the
/// step.
void add_constant_diffusion(const std::vector<Diffusivities::Constant>& constants,
                            const char* cause, Physics& physics);

}  // namespace slipline
