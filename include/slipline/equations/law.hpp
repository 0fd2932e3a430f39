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

}  // namespace slipline
