/// The conservation laws, one a file, as formulas at a point. A law is a struct that names its
/// `variables`, converts between conserved and primitive states, and gives the `flux` and the wave
/// `speeds` of a primitive state along an axis. It knows no grid: SystemOf loops it over rows.
/// burgers.hpp is the shortest example, and euler.hpp documents all that a law can have.
///
/// This file holds what some methods need of a law beyond its flux and its extreme wave speeds,
/// with a fallback for a law that lacks it.
#pragma once

#include <concepts>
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

/// A law with its own `flux_past`, `sound_speed`, `waves_about` and `conserved_waves_about`, which
/// says so by naming itself as `ShortcutsOf`. A law that derives from it may have changed the
/// formulas that the shortcuts stand for, and so does not count.
template <class Law>
concept HasShortcuts = std::same_as<Law, typename Law::ShortcutsOf>;

/// A law of a gas, which says so by naming itself as `GasOf`. Viscosity, gravity, open sides,
/// bodies and scalars then work with the law through GasRows, if it is listed with `gas_law`.
/// `register_law` does not offer them.
template <class Law>
concept IsGas = std::same_as<Law, typename Law::GasOf>;

/// The flux through a face that moves at `speed`.
template <class Law, class States, class Real>
States flux_past(const Law& law, const States& w, Axis axis, const Real& speed) {
  if constexpr (HasShortcuts<Law>) {
    return law.flux_past(w, axis, speed);
  } else {
    return law.flux(w, axis) - speed * law.conserved(w);
  }
}

/// The size of the fastest wave's speed.
template <class Law, class States>
auto largest_speed(const Law& law, const States& w, Axis axis) {
  if constexpr (HasShortcuts<Law>) {
    return abs(w[Law::normal(axis)]) + law.sound_speed(w);
  } else {
    return law.speeds(w, axis).largest();
  }
}

/// to_waves and from_waves about one state, as `split` and `join`.
template <class Law, class States>
struct WavesAbout {
  const Law* law;
  States w;

  States split(const States& dw, Axis axis) const { return law->to_waves(w, dw, axis); }
  States join(const States& waves, Axis axis) const { return law->from_waves(w, waves, axis); }
};

/// A law with shortcuts does the slow part of the work there, ahead of its use.
template <class Law, class States>
auto waves_about(const Law& law, const States& w) {
  if constexpr (HasShortcuts<Law>) {
    return law.waves_about(w);
  } else {
    return WavesAbout<Law, States>{&law, w};
  }
}

/// The strengths of the waves in a small change `dq` of the conserved state about `w`.
template <class Law, class States>
States conserved_to_waves(const Law& law, const States& w, const States& dq, Axis axis) {
  return law.to_waves(w, law.primitive_change(w, dq), axis);
}

/// The inverse of conserved_to_waves.
template <class Law, class States>
States conserved_from_waves(const Law& law, const States& w, const States& waves, Axis axis) {
  return law.conserved_change(w, law.from_waves(w, waves, axis));
}

/// conserved_to_waves and conserved_from_waves about one state and along one axis.
template <class Law, class States>
struct ConservedWavesAbout {
  const Law* law;
  States w;

  States split(const States& dq, Axis axis) const { return conserved_to_waves(*law, w, dq, axis); }
  States join(const States& waves, Axis axis) const {
    return conserved_from_waves(*law, w, waves, axis);
  }
};

/// A law with shortcuts may scale each wave as it likes.
template <class Law, class States>
auto conserved_waves_about(const Law& law, const States& w, Axis axis) {
  if constexpr (HasShortcuts<Law>) {
    return law.conserved_waves_about(w, axis);
  } else {
    return ConservedWavesAbout<Law, States>{&law, w};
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
