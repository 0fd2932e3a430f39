/// The density, the pressure and the temperature that a side gives to a gas. Any two fix the third.
#pragma once

#include "physics/boundaries/types.hpp"

namespace slipline {

/// Whether the segment gives the temperature of a gas.
inline bool gives_temperature(const BoundaryInput& input) {
  return input.entry.has(Feature::temperature) && input.own.has("T");
}

/// Sets the variable that stands for the pressure, from the segment or else from `[initial]`. It is
/// the density in an isothermal gas. With rho and T on the segment, it follows from those.
void set_pressure(const BoundaryInput& input, GivenValues& given);

/// Once the pressure is set: lets the density follow from `temperature`.
void set_density_by(const Expression& temperature, const BoundaryInput& input, GivenValues& given);

/// The key `absorb`.
Parameter absorb_parameter();

}  // namespace slipline
