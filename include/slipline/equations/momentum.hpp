#pragma once

#include <slipline/equations/unconverted.hpp>

namespace slipline {

/// The advective part of incompressible flow, u_t + div(u u) = 0 (Lu and Tadmor 2024, section 4.5).
struct Momentum : Unconverted {
  static constexpr std::size_t size = 2;
  static constexpr std::array<Variable, size> variables{
      {{"u", "momentum_x", Role::x_velocity}, {"v", "momentum_y", Role::y_velocity}}};

  template <class Real>
  Vector<Real, size> flux(const Vector<Real, size>& w, Axis axis) const {
    return w[index(axis)] * w;
  }

  /// The flux Jacobian also has the eigenvalue 2u, but the pressure cancels that wave.
  template <class Real>
  WaveSpeeds<Real> speeds(const Vector<Real, size>& w, Axis axis) const {
    return {w[index(axis)], w[index(axis)]};
  }
};

}  // namespace slipline
