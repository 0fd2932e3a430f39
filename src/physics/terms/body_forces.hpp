#pragma once

#include "expr/cell_formula.hpp"

namespace slipline {

/// The forces that hold a gas at rest against differences of its pressure: gravity, and the
/// pressure on the sides of a ring. They cancel the fluxes exactly only if the method itself works
/// them out.
struct BodyForces {
  CellFormula gravity;  ///< its acceleration along each axis, if there is any
  bool axisymmetric = false;
  PerAxis<bool> balanced{false, false};  ///< the axes along which the method takes gravity
  /// Gravity's work on a unit of mass that goes from a cell's centre to its lower and its upper
  /// face along x, and then along y.
  CellFormula work;
  /// Whether the ghost cells of the lower and the upper side mirror the forces as well as the
  /// state.
  PerAxis<std::array<bool, 2>> mirrored{};

  bool has_balance() const { return balanced.x || balanced.y; }
  bool acts() const { return axisymmetric || has_balance(); }
};

/// BodyForces::work for the acceleration `gravity`, by Gauss's rule.
CellFormula work_of(const CellFormula& gravity);

/// The share of gravity that the method takes in a cell: all while the cell is lower than the scale
/// height p / (rho g), and none where the cell is twice as high.
inline Batch balanced_share(const Batch& lower_work, const Batch& upper_work,
                            const Batch& p_over_rho) {
  const Batch height = abs(lower_work) + abs(upper_work);
  const Mask is_tall = height > p_over_rho;
  if (!any(is_tall)) [[likely]] {
    return Batch(1.0);
  }
  return select(is_tall, clamp(2.0 - height / p_over_rho, Batch(0.0), Batch(1.0)), Batch(1.0));
}

}  // namespace slipline
