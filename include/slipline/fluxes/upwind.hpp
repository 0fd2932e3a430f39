/// Fluxes that know the waves of a law. `left` and `right` are primitive states.
#pragma once

#include <slipline/equations/euler.hpp>
#include <slipline/equations/law.hpp>
#include <slipline/fluxes/central.hpp>

namespace slipline {

/// Roe's flux, with Harten and Hyman's entropy fix: a wave that spreads is damped at no less than
/// half its rate of spreading.
struct RoeFlux {
  template <KnownWaves Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    const State<Law, Real> mean = law.roe_average(left, right);
    return of_waves(law, left, right, mean, law.to_waves(mean, right - left, axis), axis);
  }

  /// Roe's flux, from the `waves` of the jump about Roe's `mean`.
  template <KnownWaves Law, class Real>
  static State<Law, Real> of_waves(const Law& law, const Vector<Real, Law::size>& left,
                                   const Vector<Real, Law::size>& right,
                                   const Vector<Real, Law::size>& mean,
                                   Vector<Real, Law::size> waves, Axis axis) {
    const State<Law, Real> speeds = eigenvalues(law, mean, axis);
    const State<Law, Real> behind = speeds - eigenvalues(law, left, axis);
    const State<Law, Real> ahead = eigenvalues(law, right, axis) - speeds;
    for (std::size_t k = 0; k < Law::size; ++k) {
      const Real spread = max(behind[k], ahead[k]);
      Real damping = abs(speeds[k]);
      if (any(damping < spread)) {
        damping = select(damping < spread, 0.5 * (square(damping) / spread + spread), damping);
      }
      waves[k] *= damping;
    }
    return Real(0.5) * (law.flux(left, axis) + law.flux(right, axis) -
                        conserved_from_waves(law, mean, waves, axis));
  }
};

/// A law whose states begin as Euler's do.
template <class Law>
concept HasContact = Law::has_contact && requires(const Law& law, const State<Law, Batch>& w) {
  law.flux_past(w, Axis::x, w[0]);
};

/// HLL with the contact restored (Toro, eqs. 10.37 and 10.41), and the outer speeds of KnpFlux.
struct HllcFlux {
  /// The waves on the side of the contact where the face lies.
  template <class Real>
  struct Star {
    Real contact;  ///< its speed
    Real outer;
    Real intake;  ///< the flux of mass through the outer wave
    decltype(Real() < Real()) from_left;
    decltype(Real() < Real()) subsonic;
  };

  template <HasContact Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    return whole_flux<HllcFlux>(law, left, right, axis);
  }

  template <HasContact Law, class Real>
  static Star<Real> weights(const Law& /*law*/, const Vector<Real, Law::size>& left,
                            const Vector<Real, Law::size>& right, Axis axis,
                            const WaveSpeeds<Real>& outer) {
    const std::size_t n = Euler::normal(axis);
    const auto [slowest, fastest] = outer;
    const Real left_intake = left[Euler::rho] * (slowest - left[n]);
    const Real right_intake = right[Euler::rho] * (fastest - right[n]);
    const Real surplus =
        (right[Euler::p] - left[Euler::p]) + (left_intake * left[n] - right_intake * right[n]);
    const auto from_left = surplus <= Real(0.0);  // the denominator is negative
    return {surplus / (left_intake - right_intake), select(from_left, slowest, fastest),
            select(from_left, left_intake, right_intake), from_left,
            slowest < Real(0.0) && fastest > Real(0.0)};
  }

  template <HasContact Law, class Real>
  static State<Law, Real> mix(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis,
                              const Star<Real>& side) {
    const std::size_t n = Euler::normal(axis);
    const auto [contact, outer, intake, from_left, subsonic] = side;
    const Vector<Real, Law::size> w = select(from_left, left, right);
    // The jump conditions of the outer wave give the state behind it. Where the flow is supersonic,
    // a wave at rest with these factors leaves the upwind flux.
    const Real per_gap = zero_unless(subsonic, 1.0 / (outer - contact));
    const Real wave = zero_unless(subsonic, outer);
    const Real push = outer * per_gap * multiply_add(intake, contact - w[n], w[Euler::p]);
    Vector<Real, Law::size> flux =
        select(subsonic, -contact * per_gap, Real(1.0)) * law.flux_past(w, axis, wave);
    flux[n] += push;
    flux[Euler::energy] = multiply_add(push, contact, flux[Euler::energy]);
    return flux;
  }

  /// A scalar law has no contact to restore.
  template <class Law, class Real>
  requires(Law::size == 1) State<Law, Real>
  operator()(const Law& law, const Vector<Real, 1>& left, const Vector<Real, 1>& right,
             Axis axis) const {
    return KnpFlux{}(law, left, right, axis);
  }
};

/// HLLC for any Mach number. An upwind flux answers a jump of the normal velocity with a pressure
/// of rho c times the jump, where slow flow has rho |u| times it. So the jump is first scaled down
/// by the Mach number. ShockGuard adds the other half of `all_speed`.
struct AllSpeedFlux {
  template <class Real>
  struct Weights {
    Real shift;  ///< of each side's normal velocity towards the other's
    HllcFlux::Star<Real> star;
  };

  template <HasContact Law, class Real>
  State<Law, Real> operator()(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis) const {
    return whole_flux<AllSpeedFlux>(law, left, right, axis);
  }

  /// Half the spread of the outer speeds stands for the sound speed, and |u| + |v| for the flow's.
  template <HasContact Law, class Real>
  static Weights<Real> weights(const Law& law, const Vector<Real, Law::size>& left,
                               const Vector<Real, Law::size>& right, Axis axis,
                               const WaveSpeeds<Real>& outer) {
    const std::size_t n = Euler::normal(axis);
    const Real speed = max(abs(left[1]) + abs(left[2]), abs(right[1]) + abs(right[2]));
    const Real dropped = max(0.5 - (speed + speed) / (outer.fastest - outer.slowest), Real(0.0));
    const Real shift = dropped * (right[n] - left[n]);
    return {shift,
            HllcFlux::weights(law, moved(left, n, shift), moved(right, n, -shift), axis, outer)};
  }

  template <HasContact Law, class Real>
  static State<Law, Real> mix(const Law& law, const Vector<Real, Law::size>& left,
                              const Vector<Real, Law::size>& right, Axis axis,
                              const Weights<Real>& known) {
    const std::size_t n = Euler::normal(axis);
    return HllcFlux::mix(law, moved(left, n, known.shift), moved(right, n, -known.shift), axis,
                         known.star);
  }

 private:
  template <class States, class Real>
  static States moved(States w, std::size_t n, const Real& shift) {
    w[n] += shift;
    return w;
  }
};

/// Godunov's flux: that of the exact solution of the Riemann problem.
struct GodunovFlux {
  template <class Law, class Real>
  auto operator()(const Law& law, const Vector<Real, Law::size>& left,
                  const Vector<Real, Law::size>& right, Axis axis) const
      -> decltype(law.riemann(left, right, axis, Real(0.0))) {
    return law.flux(law.riemann(left, right, axis, Real(0.0)), axis);
  }
};

}  // namespace slipline
