/// The gases besides the plain ideal and isothermal ones: a stiffened gas, an isothermal gas whose
/// sound speed varies, and a Mixture of several materials.
#pragma once

#include "physics/laws/systems.hpp"

namespace slipline {

inline constexpr std::size_t max_gases = 8;

/// The key `stiffness`.
Parameter stiffness_parameter();

/// The gas of `[equations]`, and then those of `[gases]`.
std::vector<Material> materials_of(const Equations& equations);

/// Their temperature, as an expression in the fields.
std::string temperature_in_words(const std::vector<Material>& materials);

std::shared_ptr<const System> make_stiffened_gas(const Material& material);
std::shared_ptr<const System> make_mixture(const std::vector<Material>& materials);

/// Each cell has its own sound speed, as the root of p / rho. The state has the form of Euler's,
/// and the solver keeps p / rho as it was in each cell.
std::shared_ptr<const System> make_locally_isothermal_gas();

}  // namespace slipline
