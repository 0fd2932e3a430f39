#pragma once

#include <slipline/detail/gas_rows.hpp>

#include "mesh/sides.hpp"

namespace slipline {

/// A state of a gas as a side sees it, and its waves along the normal (Toro, Riemann Solvers and
/// Numerical Methods for Fluid Dynamics, section 4.2). Any gas is taken to have constant specific
/// heats, and a bulk modulus gamma (p + stiffness). An isothermal gas is the case gamma = 1.
///
/// Every pressure that a function takes or gives includes the stiffness of this gas.
struct Gas {
  double rho;
  double u;  ///< out through the side
  double p;
  double gamma;
  double stiffness;

  /// The same material in another state.
  Gas with(double density, double velocity, double pressure) const {
    return {density, velocity, pressure, gamma, stiffness};
  }
  Gas reversed() const { return with(rho, -u, p); }

  double true_pressure() const { return p - stiffness; }
  /// The pressure of `other`, which may be of another material. No gas holds a liquid's tension.
  double pressure_of(const Gas& other) const;

  double sound_speed() const { return sqrt(gamma * p / rho); }
  Gas isentropic(double pressure) const;
  /// This gas at rest, after it has expanded steadily to `speed`, which is its u.
  Gas expanded(double speed) const;

  /// By how much a wave that runs inwards slows the gas, if it takes the gas to a pressure.
  struct Slowing {
    double amount;
    double slope;  ///< its derivative by the pressure
  };
  Slowing slowing(double pressure) const;

  /// The gas behind that wave.
  Gas behind_wave(double pressure) const;

  /// The pressure behind the wave that brings the gas to a velocity.
  double piston_pressure(double velocity) const;

  /// The pressure at which this gas and the gas `outside` move together.
  double common_pressure(const Gas& outside) const;

  /// What stands at the side if a wave joins this gas to `behind`. That is this gas if the flow
  /// sweeps the wave out, and the sonic state if it sweeps out a part.
  Gas at_side(const Gas& behind) const;

 private:
  /// The sound speed grows as this power of the pressure.
  double exponent() const { return (gamma - 1) / (2 * gamma); }
};

/// Between the primitive states of a gas and what a side sees of them.
class GasWaves {
 public:
  explicit GasWaves(const GasRows& gas);

  Gas gas_of(const double* w, SidePlace side) const;
  /// The inverse: sets the density, the normal velocity and the pressure of `w`.
  void set(double* w, SidePlace side, const Gas& gas) const;

  /// The variable that stands for the pressure: the density, if the gas has no other.
  int pressure_variable() const { return has_energy_ ? GasRows::energy : GasRows::mass; }

 private:
  const GasRows& gas_;
  bool has_energy_;
  double p_over_rho_;  ///< of an isothermal gas
};

}  // namespace slipline
