/// A scalar that rides on a flux F of mass or of volume, pointwise. A face passes F (Y + d), where
/// Y is the upwind cell's value and d the departure of its profile at that face.
///
/// Let D be the cell's leeway. What leaves is within bounds if |d| <= D. What stays is too if
/// |F d| <= (C - |F|) D, where the capacity C is the flux that would take all the mass that the
/// cell allots to this axis. Both hold for a TVD limiter until half of the mass leaves in a step.
#pragma once

#include <slipline/detail/statistics.hpp>
#include <span>

namespace slipline {

/// F times the value on the side that F comes from. With a cell's own value this is first-order
/// transport, and with that of its profile at the face, transport with no bounds.
template <class Real>
Real upwind_flux(const Real& carrier, const Real& below, const Real& above) {
  return carrier * select(carrier > Real(0.0), below, above);
}

/// How far `own` may go, up or down, and stay within the range of itself and its neighbours.
inline Batch leeway_of(const Batch& own, const PerAxis<Batch>& before,
                       const PerAxis<Batch>& after) {
  const Batch most = max(max(before.x, after.x), max(before.y, after.y));
  const Batch least = min(min(before.x, after.x), min(before.y, after.y));
  return max(min(most - own, own - least), Batch(0.0));
}

/// The capacities C of the batch at i of the conserved states `q` of a gas. Each axis gets half of
/// the cell's mass, and the one along which more leaves gets more. With the factor 3/4, a smooth
/// profile is not cut until two thirds of the mass leave in a step, in whatever direction.
inline PerAxis<Batch> capacities_of(ConstRow q, const RowGeometry& cells, double dt, int i) {
  const Batch half = load(q[0] + i) * (0.5 / max(dt, 1e-100));
  const Batch lead =
      abs(load(q[1] + i)) * load(cells.per_dx + i) - abs(load(q[2] + i)) * cells.per_dy;
  const Batch tilt = clamp(0.75 * lead, -half, half);
  return {(half + tilt) * load(cells.dx + i), (half - tilt) * cells.dy};
}

/// The flux F (Y + d), with d held to both conditions.
inline Batch bounded_flux(const Batch& carrier, const Batch& value, const Batch& departure,
                          const Batch& leeway, const Batch& capacity) {
  const Batch most = clamp(capacity - abs(carrier), Batch(0.0), abs(carrier)) * leeway;
  return multiply_add(carrier, value, clamp(carrier * departure, -most, most));
}

/// Fractions keep their sum if their departures have none. This scales down those that are
/// positive, or those that are negative, until they cancel (Plewa and Mueller 1999). No departure
/// grows or changes its sign, so each fraction keeps its bounds.
template <class Real>
void cancel_departures(std::span<Real> departures) {
  const Real zero(0.0);
  Real rise = zero;
  Real fall = zero;
  for (const Real& each : departures) {
    rise += max(each, zero);
    fall -= min(each, zero);
  }
  const auto rises = rise > fall;
  const Real share = min(rise, fall) / max(max(rise, fall), Real(tiny));
  for (Real& each : departures)
    each = select(select(rises, each, -each) > zero, share * each, each);
}

}  // namespace slipline
