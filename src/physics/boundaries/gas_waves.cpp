#include "physics/boundaries/gas_waves.hpp"

#include <cmath>

namespace slipline {
namespace {

/// A side takes no gas below this share of its pressure, so that no ghost cell is a vacuum.
constexpr double deepest_expansion = 1e-8;

/// (ratio^exponent - 1) / exponent, which becomes the logarithm at an exponent of 0.
double growth_of(double ratio, double exponent) {
  return exponent == 0 ? std::log(ratio) : std::expm1(exponent * std::log(ratio)) / exponent;
}

/// The inverse of growth_of.
double ratio_of(double growth, double exponent) {
  if (exponent * growth <= -1) return deepest_expansion;
  return max(std::exp(exponent == 0 ? growth : std::log1p(exponent * growth) / exponent),
             deepest_expansion);
}

}  // namespace

GasWaves::GasWaves(const GasRows& gas)
    : gas_(gas),
      has_energy_(gas.has_energy()),
      p_over_rho_(gas.pressure(std::array{1.0, 0.0, 0.0, 0.0}.data())) {}

Gas GasWaves::gas_of(const double* w, SidePlace side) const {
  const double stiffness = gas_.stiffness(w);
  return {w[GasRows::mass], (side.upper ? 1 : -1) * w[GasRows::momentum(side.normal)],
          has_energy_ ? w[GasRows::energy] + stiffness : p_over_rho_ * w[GasRows::mass],
          gas_.gamma(w), stiffness};
}

void GasWaves::set(double* w, SidePlace side, const Gas& gas) const {
  w[GasRows::mass] = gas.rho;
  w[GasRows::momentum(side.normal)] = (side.upper ? 1 : -1) * gas.u;
  if (has_energy_) w[GasRows::energy] = gas.true_pressure();
}

double Gas::pressure_of(const Gas& other) const {
  return other.stiffness == stiffness
             ? other.p
             : max(other.true_pressure() + stiffness, deepest_expansion * p);
}

Gas Gas::isentropic(double pressure) const {
  return with(rho * std::pow(pressure / p, 1 / gamma), u, pressure);
}

/// The enthalpy falls by speed^2 / 2.
Gas Gas::expanded(double speed) const {
  const double growth = -0.5 * square(speed) * rho / p;
  const double ratio = ratio_of(growth, 2 * exponent());
  const double cooling = max(1 + 2 * exponent() * growth, deepest_expansion);
  return with(rho * ratio / cooling, speed, p * ratio);
}

Gas::Slowing Gas::slowing(double pressure) const {
  if (pressure >= p) {
    const double loading = (gamma + 1) * pressure + (gamma - 1) * p;
    const double per_mass_flux = sqrt(2 / (rho * loading));
    return {(pressure - p) * per_mass_flux,
            per_mass_flux * (1 - 0.5 * (gamma + 1) * (pressure - p) / loading)};
  }
  const double scale = sound_speed() / gamma;
  const double growth = growth_of(pressure / p, exponent());
  return {scale * growth, scale * (1 + exponent() * growth) / pressure};
}

Gas Gas::behind_wave(double pressure) const {
  const Slowing wave = slowing(pressure);
  // In a rarefaction the slope is 1 / (rho c).
  const double density = pressure >= p ? rho * (((gamma + 1) * pressure + (gamma - 1) * p) /
                                                ((gamma - 1) * pressure + (gamma + 1) * p))
                                       : 1 / (gamma * pressure * square(wave.slope));
  return with(density, u - wave.amount, pressure);
}

double Gas::piston_pressure(double velocity) const {
  const double push = u - velocity;
  if (push < 0) return p * ratio_of(gamma * push / sound_speed(), exponent());
  const double lead = 0.25 * (gamma + 1) * push;
  return p + rho * push * (lead + sqrt(square(lead) + gamma * p / rho));
}

/// Newton's method climbs the concave curve without overshoot, once it is below the root. It works
/// in the pressure of the softer gas, which is the first to reach zero.
double Gas::common_pressure(const Gas& outside) const {
  const Gas& softer = stiffness <= outside.stiffness ? *this : outside;
  const double own_excess = stiffness - softer.stiffness;
  const double other_excess = outside.stiffness - softer.stiffness;
  const double least = deepest_expansion * min(p, outside.p);
  double common = 0.5 * (softer.pressure_of(*this) + softer.pressure_of(outside));
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Slowing inner = slowing(common + own_excess);
    const Slowing outer = outside.slowing(common + other_excess);
    const double step =
        (u - outside.u - (inner.amount + outer.amount)) / (inner.slope + outer.slope);
    const double before = std::exchange(common, max(common + step, max(0.1 * common, least)));
    if (!(abs(common - before) > 1e-8 * common)) break;  // what remains is the square of that
  }
  return common + own_excess;
}

Gas Gas::at_side(const Gas& behind) const {
  if (behind.p >= p) {
    const double shock_squared = ((gamma + 1) * behind.p + (gamma - 1) * p) / (2 * rho);
    return u > 0 && square(u) >= shock_squared ? *this : behind;
  }
  if (behind.u <= behind.sound_speed()) return behind;
  const double sound = sound_speed();
  if (u >= sound) return *this;
  return behind_wave(p * ratio_of((u / sound - 1) / (exponent() + 1 / gamma), exponent()));
}

}  // namespace slipline
