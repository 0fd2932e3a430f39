#pragma once

#include <algorithm>
#include <array>
#include <slipline/detail/system.hpp>
#include <utility>
#include "mesh/sampling.hpp"

namespace slipline {

/// Sets the density or the pressure of the primitive state `w`, whichever is `unknown`, so that the
/// gas has a temperature. That must be linear in p.
inline void give_temperature(const GasRows& gas, int unknown, double temperature, double* w) {
  const auto temperature_at = [&](double value) {
    std::array<double, max_variables> at_rest{};
    std::copy_n(w, gas.size(), at_rest.begin());
    at_rest[GasRows::x_momentum] = at_rest[GasRows::y_momentum] = 0;
    at_rest.at(static_cast<std::size_t>(unknown)) = value;
    gas.share_mass(at_rest.data());
    return gas.temperature(at_rest.data());
  };
  if (unknown == GasRows::mass) {
    // The first guess is exact for a stiffened gas. Any other takes secants in the volume.
    double density = temperature_at(1) / temperature;
    double before = 0.999 * density;
    for (int k = 0; k < 50; ++k) {
      const double reached = temperature_at(density);
      if (!(abs(reached - temperature) > 1e-13 * abs(temperature))) break;
      const double slope = (reached - temperature_at(before)) / (1 / density - 1 / before);
      before = std::exchange(density, 1 / (1 / density + (temperature - reached) / slope));
    }
    w[unknown] = density;
    return gas.share_mass(w);
  }
  // The second secant is long enough to lose no digits, if the temperature is not 0 at p = 0.
  const double unloaded = temperature_at(0);
  double p = 1;
  for (int k = 0; k < (unloaded == 0 ? 1 : 2); ++k)
    p *= (temperature - unloaded) / (temperature_at(p) - unloaded);
  w[unknown] = p;
  gas.share_mass(w);
}

}  // namespace slipline
