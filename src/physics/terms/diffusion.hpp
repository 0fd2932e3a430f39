#pragma once

#include "physics/terms/physics.hpp"

namespace slipline {

/// The stress and the conduction of a gas.
std::unique_ptr<Term> make_viscous_stress(const TermContext& context);

/// The fields that a viscosity or a diffusivity may read.
Names coefficient_fields(const TermInput& input);

/// Outside a gas, the variables that diffuse at the viscosity: those of the flow, and the swirl.
std::vector<int> viscous_variables(const System& system);

/// The value of a key that must be a number, and not negative.
double read_diffusivity(const KeyValues& values, const std::string& path);

/// Adds the diffusion of some variables at constant rates. `cause` names it where it limits the
/// step.
void add_constant_diffusion(const std::vector<Diffusivities::Constant>& constants,
                            const char* cause, Physics& physics);

}  // namespace slipline
