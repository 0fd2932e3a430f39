#pragma once

#include <slipline/equations/shock_tube.hpp>

namespace slipline {

/// The equation of state p = (gamma - 1) rho e = rho R T, with constant specific heats.
///
/// An equation of state for EulerEquations needs the functions down to `cv`. In them, `energy` is
/// the internal energy of a unit of volume, rho e, and `volume` is 1 / rho.
class IdealGas {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor): Euler(1.4) is a law
  IdealGas(double gamma = 1.4, double gas_constant = 1)
      : gamma_(gamma), energy_per_pressure_(1 / (gamma - 1)), per_cv_((gamma - 1) / gas_constant) {}

  template <class Real>
  Real pressure(const Real& /*rho*/, const Real& energy) const {
    return (gamma_ - 1) * energy;
  }
  /// The inverse of `pressure`.
  template <class Real>
  Real energy(const Real& /*rho*/, const Real& p) const {
    return energy_per_pressure_ * p;
  }
  /// rho c^2, where c is the speed of sound.
  template <class Real>
  Real bulk_modulus(const Real& /*rho*/, const Real& p) const {
    return gamma_ * p;
  }
  /// Grueneisen's parameter: the derivative of the pressure by `energy`, at constant density.
  template <class Real>
  double grueneisen(const Real& /*rho*/, const Real& /*p*/) const {
    return gamma_ - 1;
  }
  template <class Real>
  Real temperature(const Real& volume, const Real& energy) const {
    return per_cv_ * volume * energy;
  }
  /// The specific heats that set the conductivity, mu cp / Pr, and the step that conduction allows.
  double cp() const { return gamma_ / per_cv_; }
  double cv() const { return 1 / per_cv_; }

  /// Optional: the exact solution of a Riemann problem, for `scheme.flux = "exact"`.
  template <class Real>
  ShockTube<Real> shock_tube(const typename ShockTube<Real>::Gas& left,
                             const typename ShockTube<Real>::Gas& right) const {
    return {gamma_, left, right};
  }

 private:
  double gamma_;
  double energy_per_pressure_;
  double per_cv_;
};

}  // namespace slipline
