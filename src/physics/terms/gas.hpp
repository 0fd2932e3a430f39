#pragma once

#include <slipline/detail/row.hpp>

namespace slipline {

/// What the forces on a gas need to know of it. Its state is the density, the momentum, and the
/// energy unless it is isothermal.
struct GasLaw {
  enum : int { mass, x_momentum, y_momentum, energy };
  static int momentum(Axis axis) { return axis == Axis::x ? x_momentum : y_momentum; }

  bool is_isothermal = false;
  double gamma = 1;
  double sound_speed = 0;  ///< if it is

  /// The heat flux over mu and the gradient of the warmth.
  double conduction(double prandtl) const {
    return is_isothermal ? 0 : gamma / ((gamma - 1) * prandtl);
  }

  /// p / rho, which is the temperature in units of the gas constant, in the batch at i of the
  /// conserved states `q`. `volume` is 1 / rho.
  Batch warmth(ConstRow q, int i, const Batch& volume) const {
    if (is_isothermal) return Batch(square(sound_speed));
    const Batch kinetic =
        0.5 * volume * (square(load(q[x_momentum] + i)) + square(load(q[y_momentum] + i)));
    return (gamma - 1) * volume * (load(q[energy] + i) - kinetic);
  }
};

}  // namespace slipline
