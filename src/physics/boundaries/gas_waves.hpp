/// The waves of a gas along the normal of a side (Toro, Riemann Solvers and Numerical Methods for
/// Fluid Dynamics, section 4.2). Any gas is taken to have constant specific heats, and a bulk
/// modulus gamma (p + stiffness). An isothermal gas is the case gamma = 1.
#pragma once

#include <slipline/detail/gas_rows.hpp>

#include "mesh/sides.hpp"

namespace slipline {

/// A state of a gas as a side sees it.
struct Gas {
  double rho;
  double u;  ///< out through the side
  double p;  ///< with the stiffness

  Gas reversed() const { return {rho, -u, p}; }
};

class GasWaves {
 public:
  explicit GasWaves(const GasRows& gas);

  /// Of the primitive state `w`.
  Gas gas_of(const double* w, SidePlace side) const;
  /// The inverse: sets all of `w` but the velocity along the side, and the scalars.
  void set(double* w, SidePlace side, const Gas& gas) const;
  /// The variable that stands for the pressure: the density, in an isothermal gas.
  int pressure_variable() const { return has_energy_ ? GasRows::energy : GasRows::mass; }

  double gamma() const { return gamma_; }
  double sound_speed(const Gas& gas) const { return sqrt(gamma_ * gas.p / gas.rho); }
  Gas isentropic(const Gas& gas, double p) const;
  /// `at_rest` after it has expanded steadily to `speed`, which is its u.
  Gas expanded(const Gas& at_rest, double speed) const;

  /// By how much a wave that runs inwards slows the gas, if it takes the gas to the pressure p.
  struct Slowing {
    double amount;
    double slope;  ///< its derivative by p
  };
  Slowing slowing(const Gas& gas, double p) const;
  /// The gas behind that wave.
  Gas behind_wave(const Gas& gas, double p) const;
  /// The pressure behind the wave that brings the gas to the velocity u.
  double piston_pressure(const Gas& gas, double u) const;
  /// The pressure at which the gas inside and the gas outside move together.
  double common_pressure(const Gas& inside, const Gas& outside) const;
  /// What stands at the side if a wave joins `gas` to `behind`. That is `gas` if the flow sweeps
  /// the wave out, and the sonic state if it sweeps out a part.
  Gas at_side(const Gas& gas, const Gas& behind) const;

 private:
  bool has_energy_;
  double gamma_;
  double exponent_;  ///< the sound speed grows as this power of the pressure
  double stiffness_;
  double p_over_rho_;  ///< of an isothermal gas
};

}  // namespace slipline
