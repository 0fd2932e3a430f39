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
    : has_energy_(gas.has_energy()),
      gamma_(has_energy_ ? gas.cp() / gas.cv() : 1),
      exponent_((gamma_ - 1) / (2 * gamma_)) {
  const std::array<double, 4> unloaded{1, 0, 0, 0};
  stiffness_ = has_energy_ ? gas.bulk_modulus(unloaded.data()) / gamma_ : 0;
  p_over_rho_ = gas.pressure(unloaded.data());
}

Gas GasWaves::gas_of(const double* w, SidePlace side) const {
  return {w[GasRows::mass], (side.upper ? 1 : -1) * w[GasRows::momentum(side.normal)],
          has_energy_ ? w[GasRows::energy] + stiffness_ : p_over_rho_ * w[GasRows::mass]};
}

void GasWaves::set(double* w, SidePlace side, const Gas& gas) const {
  w[GasRows::mass] = gas.rho;
  w[GasRows::momentum(side.normal)] = (side.upper ? 1 : -1) * gas.u;
  if (has_energy_) w[GasRows::energy] = gas.p - stiffness_;
}

Gas GasWaves::isentropic(const Gas& gas, double p) const {
  return {gas.rho * std::pow(p / gas.p, 1 / gamma_), gas.u, p};
}

/// The enthalpy falls by speed^2 / 2.
Gas GasWaves::expanded(const Gas& at_rest, double speed) const {
  const double growth = -0.5 * square(speed) * at_rest.rho / at_rest.p;
  const double ratio = ratio_of(growth, 2 * exponent_);
  const double cooling = max(1 + 2 * exponent_ * growth, deepest_expansion);
  return {at_rest.rho * ratio / cooling, speed, at_rest.p * ratio};
}

GasWaves::Slowing GasWaves::slowing(const Gas& gas, double p) const {
  if (p >= gas.p) {
    const double loading = (gamma_ + 1) * p + (gamma_ - 1) * gas.p;
    const double per_mass_flux = sqrt(2 / (gas.rho * loading));
    return {(p - gas.p) * per_mass_flux,
            per_mass_flux * (1 - 0.5 * (gamma_ + 1) * (p - gas.p) / loading)};
  }
  const double scale = sound_speed(gas) / gamma_;
  const double growth = growth_of(p / gas.p, exponent_);
  return {scale * growth, scale * (1 + exponent_ * growth) / p};
}

Gas GasWaves::behind_wave(const Gas& gas, double p) const {
  const Slowing wave = slowing(gas, p);
  // In a rarefaction the slope is 1 / (rho c).
  const double rho = p >= gas.p ? gas.rho * (((gamma_ + 1) * p + (gamma_ - 1) * gas.p) /
                                             ((gamma_ - 1) * p + (gamma_ + 1) * gas.p))
                                : 1 / (gamma_ * p * square(wave.slope));
  return {rho, gas.u - wave.amount, p};
}

double GasWaves::piston_pressure(const Gas& gas, double u) const {
  const double push = gas.u - u;
  if (push < 0) return gas.p * ratio_of(gamma_ * push / sound_speed(gas), exponent_);
  const double lead = 0.25 * (gamma_ + 1) * push;
  return gas.p + gas.rho * push * (lead + sqrt(square(lead) + gamma_ * gas.p / gas.rho));
}

/// Newton's method climbs the concave curve without overshoot, once it is below the root.
double GasWaves::common_pressure(const Gas& inside, const Gas& outside) const {
  const double least = deepest_expansion * min(inside.p, outside.p);
  double p = 0.5 * (inside.p + outside.p);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Slowing inner = slowing(inside, p);
    const Slowing outer = slowing(outside, p);
    const double step =
        (inside.u - outside.u - (inner.amount + outer.amount)) / (inner.slope + outer.slope);
    const double before = std::exchange(p, max(p + step, max(0.1 * p, least)));
    if (!(abs(p - before) > 1e-8 * p)) break;  // what remains is the square of that
  }
  return p;
}

Gas GasWaves::at_side(const Gas& gas, const Gas& behind) const {
  if (behind.p >= gas.p) {
    const double shock_squared = ((gamma_ + 1) * behind.p + (gamma_ - 1) * gas.p) / (2 * gas.rho);
    return gas.u > 0 && square(gas.u) >= shock_squared ? gas : behind;
  }
  if (behind.u <= sound_speed(behind)) return behind;
  const double sound = sound_speed(gas);
  if (gas.u >= sound) return gas;
  return behind_wave(gas,
                     gas.p * ratio_of((gas.u / sound - 1) / (exponent_ + 1 / gamma_), exponent_));
}

}  // namespace slipline
