#include "physics/boundaries/opening_rules.hpp"

namespace slipline {
namespace {

/// GasAtFace::entering grows to 1 up to this Mach number. With a jump in its place, rounding would
/// decide what a diffusive flux brings into a gas at rest.
constexpr double faintest_inflow = 1e-5;

double entering_share(const GasWaves& waves, const Gas& gas) {
  return clamp(-gas.u / (faintest_inflow * waves.sound_speed(gas)), 0.0, 1.0);
}

/// An inlet whose given velocity points outwards.
GasAtFace suction(const GasWaves& waves, const GivenGas& given, const Gas& inside) {
  const Gas behind = waves.behind_wave(inside, waves.piston_pressure(inside, given.u));
  return {waves.at_side(inside, behind), given, 0};
}

GasAtFace all_entering(const Gas& gas, double sideways) {
  return {gas, {gas, sideways}, 1};
}

}  // namespace

bool is_supersonic_inflow(const GasWaves& waves, const Gas& given) {
  return -given.u >= (1 - 1e-6) * waves.sound_speed(given);
}

/// Below the pressure at which the inflow is sonic, no wave could bring the news to the side.
GasAtFace inlet_at_density(const GasWaves& waves, const GivenGas& given, const Gas& inside) {
  if (given.u > 0) return suction(waves, given, inside);
  if (is_supersonic_inflow(waves, given)) return all_entering(given, given.sideways);
  const double sonic = given.rho * square(given.u) / waves.gamma();
  return all_entering({given.rho, given.u, max(waves.piston_pressure(inside, given.u), sonic)},
                      given.sideways);
}

GasAtFace inlet_at_temperature(const GasWaves& waves, const GivenGas& given, const Gas& inside) {
  if (given.u > 0) return suction(waves, given, inside);
  if (is_supersonic_inflow(waves, given)) return all_entering(given, given.sideways);
  const double p = waves.piston_pressure(inside, given.u);
  return all_entering({given.rho * (p / given.p), given.u, p}, given.sideways);
}

/// Newton's method finds the speed at which the gas that enters and the gas inside agree on the
/// normal velocity. The flow chokes when that velocity is sonic.
GasAtFace open_to_surroundings(const GasWaves& waves, const GivenGas& given, const Gas& inside) {
  const Gas held = waves.behind_wave(inside, given.p);
  if (held.u >= 0) return {waves.at_side(inside, held), {{given.rho, 0, given.p}, 0}, 0};

  const double cosine = -given.u;
  const double sound = waves.sound_speed(given);
  const double choked = sound / sqrt(square(cosine) + 0.5 * (waves.gamma() - 1));
  Gas gas = waves.expanded(given, min(-held.u / cosine, min(choked, sound)));
  for (int iteration = 0; iteration < 60; ++iteration) {
    const double speed = gas.u;
    const GasWaves::Slowing wave = waves.slowing(inside, gas.p);
    const double step =
        (wave.amount - inside.u - speed * cosine) / (cosine + gas.rho * speed * wave.slope);
    gas = waves.expanded(given, clamp(speed + step, 0.1 * speed, choked));
    if (!(abs(gas.u - speed) > 1e-8 * sound)) break;
  }
  const double normal = -gas.u * cosine;
  const GivenGas outside{{gas.rho, normal, gas.p}, gas.u * given.sideways};
  return {{held.rho, normal, gas.p}, outside, entering_share(waves, outside)};
}

/// This is the Riemann problem between the gas inside and that of `mean`.
GasAtFace without_reflection(const GasWaves& waves, const GasAtFace& mean, const Gas& inside) {
  Gas beyond = mean.inside;
  beyond.rho += mean.entering * (mean.outside.rho - beyond.rho);
  const double p = waves.common_pressure(inside, beyond);
  Gas face = waves.behind_wave(inside, p);
  if (face.u >= 0) {
    face = waves.at_side(inside, face);
  } else {
    const Gas coming =
        waves.at_side(beyond.reversed(), waves.behind_wave(beyond.reversed(), p)).reversed();
    face = {face.rho, coming.u, coming.p};
  }
  const double entering = max(mean.entering, entering_share(waves, face));
  if (entering == 0) return {face, mean.outside, 0};
  return {face, {waves.behind_wave(mean.outside, face.p), mean.outside.sideways}, entering};
}

}  // namespace slipline
