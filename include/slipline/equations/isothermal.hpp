#pragma once

#include <slipline/axis.hpp>
#include <slipline/state.hpp>

namespace slipline {

/// The Euler equations of a gas whose pressure is rho c^2, with a constant sound speed c. `w` is a
/// primitive state (rho, u, v) and `q` a conserved one. Euler documents what the functions mean.
class Isothermal {
 public:
  static constexpr std::size_t size = 3;
  static constexpr std::array<Variable, size> variables{{{"rho", "mass", Role::positive},
                                                         {"u", "momentum_x", Role::x_velocity},
                                                         {"v", "momentum_y", Role::y_velocity}}};

  template <class Real>
  using Gas = Vector<Real, size>;

  using GasOf = Isothermal;  ///< see IsGas

  explicit Isothermal(double sound_speed = 1) : c_(sound_speed) {}

  template <class Real>
  Gas<Real> conserved(const Gas<Real>& w) const {
    return {w[0], w[0] * w[1], w[0] * w[2]};
  }

  template <class Real>
  Gas<Real> primitive(const Gas<Real>& q) const {
    const Real volume = 1.0 / q[0];
    return {q[0], q[1] * volume, q[2] * volume};
  }

  template <class Real>
  Gas<Real> flux(const Gas<Real>& w, Axis axis) const {
    Gas<Real> f = w[normal(axis)] * conserved(w);
    f[normal(axis)] += square(c_) * w[0];
    return f;
  }

  template <class Real>
  WaveSpeeds<Real> speeds(const Gas<Real>& w, Axis axis) const {
    return {w[normal(axis)] - c_, w[normal(axis)] + c_};
  }

  template <class Real>
  Gas<Real> diffused(const Gas<Real>& w) const {
    return conserved(w);
  }

  template <class Real>
  Gas<Real> quasilinear(const Gas<Real>& w, const Gas<Real>& dw, Axis axis) const {
    const std::size_t n = normal(axis);
    Gas<Real> result = w[n] * dw;
    result[0] += w[0] * dw[n];
    result[n] += (1.0 / w[0]) * (square(c_) * dw[0]);
    return result;
  }

  template <class Real>
  Gas<Real> eigenvalues(const Gas<Real>& w, Axis axis) const {
    return {w[normal(axis)] - c_, w[normal(axis)], w[normal(axis)] + c_};
  }

  template <class Real>
  Gas<Real> conserved_change(const Gas<Real>& w, const Gas<Real>& dw) const {
    return {dw[0], w[1] * dw[0] + w[0] * dw[1], w[2] * dw[0] + w[0] * dw[2]};
  }

  template <class Real>
  Gas<Real> primitive_change(const Gas<Real>& w, const Gas<Real>& dq) const {
    const Real volume = 1.0 / w[0];
    return {dq[0], volume * (dq[1] - w[1] * dq[0]), volume * (dq[2] - w[2] * dq[0])};
  }

  template <class Real>
  Gas<Real> roe_average(const Gas<Real>& left, const Gas<Real>& right) const {
    const Real left_root = sqrt(left[0]);
    const Real right_root = sqrt(right[0]);
    const Real per_sum = 1.0 / (left_root + right_root);
    Gas<Real> mean = (left_root * per_sum) * left + (right_root * per_sum) * right;
    mean[0] = left_root * right_root;
    return mean;
  }

  /// Left-running sound, shear, right-running sound. Sound is measured by its change of density.
  template <class Real>
  Gas<Real> to_waves(const Gas<Real>& w, const Gas<Real>& dw, Axis axis) const {
    const Real push = (0.5 / c_) * w[0] * dw[normal(axis)];
    return {0.5 * dw[0] - push, dw[normal(other(axis))], 0.5 * dw[0] + push};
  }

  template <class Real>
  Gas<Real> from_waves(const Gas<Real>& w, const Gas<Real>& waves, Axis axis) const {
    Gas<Real> dw;
    dw[0] = waves[0] + waves[2];
    dw[normal(axis)] = c_ / w[0] * (waves[2] - waves[0]);
    dw[normal(other(axis))] = waves[1];
    return dw;
  }

  template <class Real>
  Real pressure(const Gas<Real>& w) const {
    return square(c_) * w[0];
  }

  template <class Real>
  Real bulk_modulus(const Gas<Real>& w) const {
    return pressure(w);
  }

  template <class Real>
  Real p_over_rho(const Gas<Real>& /*q*/, const Real& /*volume*/) const {
    return Real(square(c_));
  }

 private:
  static constexpr std::size_t normal(Axis axis) { return 1 + index(axis); }

  double c_;
};

}  // namespace slipline
