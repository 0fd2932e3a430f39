/// Fluxes that need only a law's flux and wave speeds. `left` and `right` are primitive states.
#pragma once

#include <slipline/axis.hpp>
#include <slipline/state.hpp>

namespace slipline {

/// Kurganov-Tadmor flux: central, damped by the fastest local wave (Lu and Tadmor 2024, eq. 20).
struct KtFlux {
  template <class Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    const Real speed = max(law.speeds(left, axis).largest(), law.speeds(right, axis).largest());
    return Real(0.5) * (law.flux(left, axis) + law.flux(right, axis) -
                        speed * (law.conserved(right) - law.conserved(left)));
  }
};

/// Kurganov-Noelle-Petrova central-upwind flux, which is HLL with one-sided speeds (Lu and Tadmor
/// 2024, eqs. 19b and 21).
struct KnpFlux {
  template <class Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    const WaveSpeeds<Real> on_left = law.speeds(left, axis);
    const WaveSpeeds<Real> on_right = law.speeds(right, axis);
    // Kept off zero, so that a face with no waves gets the mean of the two fluxes.
    const Real forward = max(max(on_left.fastest, on_right.fastest), Real(tiny));
    const Real backward = min(min(on_left.slowest, on_right.slowest), Real(-tiny));
    const Real per_width = 1.0 / (forward - backward);
    return (forward * per_width) * (law.flux(left, axis) - backward * law.conserved(left)) -
           (backward * per_width) * (law.flux(right, axis) - forward * law.conserved(right));
  }
};

}  // namespace slipline
