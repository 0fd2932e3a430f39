/// The numerical fluxes. Each is a struct that takes a law and the primitive states `left` and
/// `right` of a face, and returns the flux of the conserved variables through it. detail/fluxes.hpp
/// lists them by name. The fluxes in upwind.hpp know the waves of a law, and those here need only
/// its flux and wave speeds.
///
/// A flux in this file has three parts, which a row function overlaps from one batch to the next:
/// the outer_speeds, then `weights`, which holds any further division, and then `mix`.
#pragma once

#include <slipline/equations/law.hpp>

namespace slipline {

/// The slowest and the fastest wave on either side of a face.
template <class Law, class Real>
WaveSpeeds<Real> outer_speeds(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) {
  const WaveSpeeds<Real> on_left = law.speeds(left, axis);
  const WaveSpeeds<Real> on_right = law.speeds(right, axis);
  return {min(on_left.slowest, on_right.slowest), max(on_left.fastest, on_right.fastest)};
}

/// The three parts of a flux, one after the other.
template <class Flux, class Law, class States>
States whole_flux(const Law& law, const States& left, const States& right, Axis axis) {
  return Flux::mix(law, left, right, axis,
                   Flux::weights(law, left, right, axis, outer_speeds(law, left, right, axis)));
}

/// Kurganov-Tadmor flux: central, damped by the fastest local wave (Lu and Tadmor 2024, eq. 20).
struct KtFlux {
  template <class Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    return whole_flux<KtFlux>(law, left, right, axis);
  }

  template <class Law, class States, class Real>
  static Real weights(const Law& /*law*/, const States& /*left*/, const States& /*right*/,
                      Axis /*axis*/, const WaveSpeeds<Real>& outer) {
    return outer.largest();
  }

  template <class Law, class States, class Real>
  static States mix(const Law& law, const States& left, const States& right, Axis axis,
                    const Real& speed) {
    return Real(0.5) * (flux_past(law, left, axis, -speed) + flux_past(law, right, axis, speed));
  }
};

/// Kurganov-Noelle-Petrova central-upwind flux, which is HLL with one-sided speeds (Lu and Tadmor
/// 2024, eqs. 19b and 21).
struct KnpFlux {
  template <class Real>
  struct Fan {
    Real forward;
    Real backward;
    Real per_width;
  };

  template <class Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    return whole_flux<KnpFlux>(law, left, right, axis);
  }

  template <class Law, class States, class Real>
  static Fan<Real> weights(const Law& /*law*/, const States& /*left*/, const States& /*right*/,
                           Axis /*axis*/, const WaveSpeeds<Real>& outer) {
    return fan_of(outer);
  }

  template <class Real>
  static Fan<Real> fan_of(const WaveSpeeds<Real>& outer) {
    // Kept off zero, so that a face with no waves gets the mean of the two fluxes.
    const Real forward = max(outer.fastest, Real(tiny));
    const Real backward = min(outer.slowest, Real(-tiny));
    return {forward, backward, 1.0 / (forward - backward)};
  }

  template <class Law, class States, class Real>
  static States mix(const Law& law, const States& left, const States& right, Axis axis,
                    const Fan<Real>& fan) {
    const auto [forward, backward, per_width] = fan;
    return (forward * per_width) * flux_past(law, left, axis, backward) -
           (backward * per_width) * flux_past(law, right, axis, forward);
  }
};

}  // namespace slipline
