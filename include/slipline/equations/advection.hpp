#pragma once

#include <slipline/equations/unconverted.hpp>

namespace slipline {

/// u_t + a u_x + b u_y = 0.
struct Advection : Unconverted {
  static constexpr std::size_t size = 1;
  static constexpr std::array<Variable, size> variables{{{"u", "mass"}}};

  Advection() = default;
  explicit Advection(PerAxis<double> flow) : velocity(flow) {}

  template <class Real>
  Vector<Real, size> flux(const Vector<Real, size>& w, Axis axis) const {
    return {velocity[axis] * w[0]};
  }

  template <class Real>
  WaveSpeeds<Real> speeds(const Vector<Real, size>& /*w*/, Axis axis) const {
    return {Real(velocity[axis]), Real(velocity[axis])};
  }

  /// The exact solution of a Riemann problem at x/t = `speed`.
  template <class Real>
  Vector<Real, size> riemann(const Vector<Real, size>& left, const Vector<Real, size>& right,
                             Axis axis, const Real& speed) const {
    return select(speed < Real(velocity[axis]), left, right);
  }

  PerAxis<double> velocity{0, 0};
};

}  // namespace slipline
