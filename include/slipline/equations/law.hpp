/// What some methods need of a law beyond its flux and its extreme wave speeds.
#pragma once

#include <slipline/axis.hpp>
#include <slipline/state.hpp>

namespace slipline {

/// A law whose waves are all known: a scalar one, or one with `eigenvalues(w, axis)`.
template <class Law>
concept KnownWaves = Law::size == 1 || requires(const Law& law, const State<Law, double>& w) {
  law.eigenvalues(w, Axis::x);
};

/// The speed of each wave of to_waves. Where they are not known, the largest stands for all.
template <class Law, class Real>
State<Law, Real> eigenvalues(const Law& law, const Vector<Real, Law::size>& w, Axis axis) {
  if constexpr (Law::size == 1) {
    return {law.speeds(w, axis).fastest};
  } else if constexpr (KnownWaves<Law>) {
    return law.eigenvalues(w, axis);
  } else {
    const Real largest = law.speeds(w, axis).largest();
    return State<Law, Real>::generate([&](std::size_t /*k*/) { return largest; });
  }
}

/// A(w) dw, where the law is w_t + A(w) w_x = 0. A law whose primitive variables are its conserved
/// ones need not have it: the difference of its flux is Hancock's own predictor, and exact for a
/// quadratic flux.
template <class Law, class Real>
State<Law, Real> quasilinear(const Law& law, const Vector<Real, Law::size>& w,
                             const Vector<Real, Law::size>& dw, Axis axis) {
  if constexpr (requires { law.quasilinear(w, dw, axis); }) {
    return law.quasilinear(w, dw, axis);
  } else {
    return law.flux(w + Real(0.5) * dw, axis) - law.flux(w - Real(0.5) * dw, axis);
  }
}

}  // namespace slipline
