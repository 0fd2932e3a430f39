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
    const State<Law, Real> speeds = eigenvalues(law, mean, axis);
    const State<Law, Real> behind = speeds - eigenvalues(law, left, axis);
    const State<Law, Real> ahead = eigenvalues(law, right, axis) - speeds;
    State<Law, Real> waves = law.to_waves(mean, right - left, axis);
    for (std::size_t k = 0; k < Law::size; ++k) {
      const Real spread = max(behind[k], ahead[k]);
      Real damping = abs(speeds[k]);
      if (any(damping < spread)) {
        damping = select(damping < spread, 0.5 * (square(damping) / spread + spread), damping);
      }
      waves[k] *= damping;
    }
    return Real(0.5) * (law.flux(left, axis) + law.flux(right, axis) -
                        law.conserved_change(mean, law.from_waves(mean, waves, axis)));
  }
};

/// HLL with the contact restored (Toro, eqs. 10.37 and 10.41), and the outer speeds of KnpFlux.
struct HllcFlux {
  template <class Real>
  State<Euler, Real> operator()(const Euler& law, const Euler::Gas<Real>& left,
                                const Euler::Gas<Real>& right, Axis axis) const {
    const std::size_t n = Euler::normal(axis);
    const WaveSpeeds<Real> on_left = law.speeds(left, axis);
    const WaveSpeeds<Real> on_right = law.speeds(right, axis);
    const Real slowest = min(on_left.slowest, on_right.slowest);
    const Real fastest = max(on_left.fastest, on_right.fastest);
    const Real left_intake = left[Euler::rho] * (slowest - left[n]);
    const Real right_intake = right[Euler::rho] * (fastest - right[n]);
    const Real contact =
        ((right[Euler::p] - left[Euler::p]) + (left_intake * left[n] - right_intake * right[n])) /
        (left_intake - right_intake);

    const auto from_left = contact >= Real(0.0);
    const Euler::Gas<Real> w = select(from_left, left, right);
    const Real outer = select(from_left, slowest, fastest);
    const Real push =
        outer * (w[Euler::p] + select(from_left, left_intake, right_intake) * (contact - w[n]));
    const Euler::Gas<Real> upwind = law.flux(w, axis);
    Euler::Gas<Real> star = contact * (outer * law.conserved(w) - upwind);
    star[n] += push;
    star[Euler::energy] += push * contact;
    const auto subsonic = slowest < Real(0.0) && fastest > Real(0.0);
    return select(subsonic, (1.0 / (outer - contact)) * star, upwind);
  }

  /// A scalar law has no contact to restore.
  template <class Law, class Real>
  requires(Law::size == 1) State<Law, Real>
  operator()(const Law& law, const Vector<Real, 1>& left, const Vector<Real, 1>& right,
             Axis axis) const {
    return KnpFlux{}(law, left, right, axis);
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
