#pragma once

#include <slipline/equations/unconverted.hpp>

namespace slipline {

/// u_t + (u^2/2)_x + (u^2/2)_y = 0.
struct Burgers : Unconverted {
  static constexpr std::size_t size = 1;
  static constexpr std::array<Variable, size> variables{{{"u", "mass"}}};

  template <class Real>
  Vector<Real, size> flux(const Vector<Real, size>& w, Axis /*axis*/) const {
    return {0.5 * square(w[0])};
  }

  template <class Real>
  WaveSpeeds<Real> speeds(const Vector<Real, size>& w, Axis /*axis*/) const {
    return {w[0], w[0]};
  }

  /// The exact solution of a Riemann problem at x/t = `speed`.
  template <class Real>
  Vector<Real, size> riemann(const Vector<Real, size>& left, const Vector<Real, size>& right,
                             Axis /*axis*/, const Real& speed) const {
    const Real across_shock = select(speed < 0.5 * (left[0] + right[0]), left[0], right[0]);
    return {select(left[0] < right[0], clamp(speed, left[0], right[0]), across_shock)};
  }
};

}  // namespace slipline
