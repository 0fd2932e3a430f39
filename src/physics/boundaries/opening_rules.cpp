#include "physics/boundaries/opening_rules.hpp"

namespace slipline {
namespace {

/// GasAtFace::entering grows to 1 up to this Mach number. With a jump in its place, rounding would
/// decide what a diffusive flux brings into a gas at rest.
constexpr double faintest_inflow = 1e-5;

double entering_share(const Gas& gas) {
  return clamp(-gas.u / (faintest_inflow * gas.sound_speed()), 0.0, 1.0);
}

/// An inlet whose given velocity points outwards.
GasAtFace suction(const GivenGas& given, const Gas& inside) {
  return {inside.at_side(inside.behind_wave(inside.piston_pressure(given.u))), given, 0};
}

GasAtFace all_entering(const Gas& gas, double sideways) {
  return {gas, {gas, sideways}, 1};
}

/// The pressure of `gas` where `other` has the `pressure`.
double pressure_beside(const Gas& gas, const Gas& other, double pressure) {
  return gas.pressure_of(other.with(other.rho, other.u, pressure));
}

}  // namespace

bool is_supersonic_inflow(const Gas& given) {
  return -given.u >= (1 - 1e-6) * given.sound_speed();
}

/// Below the pressure at which the inflow is sonic, no wave could bring the news to the side.
GasAtFace inlet_at_density(const GivenGas& given, const Gas& inside) {
  if (given.u > 0) return suction(given, inside);
  if (is_supersonic_inflow(given)) return all_entering(given, given.sideways);
  const double sonic = given.rho * square(given.u) / given.gamma;
  const double p = pressure_beside(given, inside, inside.piston_pressure(given.u));
  return all_entering(given.with(given.rho, given.u, max(p, sonic)), given.sideways);
}

GasAtFace inlet_at_temperature(const GivenGas& given, const Gas& inside) {
  if (given.u > 0) return suction(given, inside);
  if (is_supersonic_inflow(given)) return all_entering(given, given.sideways);
  const double p = pressure_beside(given, inside, inside.piston_pressure(given.u));
  return all_entering(given.with(given.rho * (p / given.p), given.u, p), given.sideways);
}

/// Newton's method finds the speed at which the gas that enters and the gas inside agree on the
/// normal velocity. The flow chokes when that velocity is sonic.
GasAtFace open_to_surroundings(const GivenGas& given, const Gas& inside) {
  const Gas held = inside.behind_wave(inside.pressure_of(given));
  if (held.u >= 0) return {inside.at_side(held), {given.with(given.rho, 0, given.p), 0}, 0};
  const double cosine = -given.u;
  const double sound = given.sound_speed();
  const double choked = sound / sqrt(square(cosine) + 0.5 * (given.gamma - 1));
  Gas gas = given.expanded(min(-held.u / cosine, min(choked, sound)));
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double speed = gas.u;
    const Gas::Slowing wave = inside.slowing(inside.pressure_of(gas));
    const double step =
        (wave.amount - inside.u - speed * cosine) / (cosine + gas.rho * speed * wave.slope);
    gas = given.expanded(clamp(speed + step, 0.1 * speed, choked));
    if (!(abs(gas.u - speed) > 1e-8 * sound)) break;
  }
  const double normal = -gas.u * cosine;
  const GivenGas outside{gas.with(gas.rho, normal, gas.p), gas.u * given.sideways};
  return {inside.with(held.rho, normal, inside.pressure_of(gas)), outside, entering_share(outside)};
}

/// This is the Riemann problem between the gas inside and that of `mean`.
GasAtFace without_reflection(const GasAtFace& mean, const Gas& inside) {
  const Gas& material = mean.entering > 0.5 ? mean.outside : mean.inside;
  const Gas beyond =
      material.with(mean.inside.rho + mean.entering * (mean.outside.rho - mean.inside.rho),
                    mean.inside.u, material.pressure_of(mean.inside));
  Gas face = inside.behind_wave(inside.common_pressure(beyond));
  if (face.u >= 0) {
    face = inside.at_side(face);
  } else {
    const Gas coming = beyond.reversed()
                           .at_side(beyond.reversed().behind_wave(beyond.pressure_of(face)))
                           .reversed();
    face = face.with(face.rho, coming.u, face.pressure_of(coming));
  }
  const double entering = max(mean.entering, entering_share(face));
  if (entering == 0) return {face, mean.outside, 0};
  return {face,
          {mean.outside.behind_wave(mean.outside.pressure_of(face)), mean.outside.sideways},
          entering};
}

}  // namespace slipline
