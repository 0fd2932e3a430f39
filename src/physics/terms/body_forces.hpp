#pragma once

#include "expr/cell_evaluator.hpp"

namespace slipline {

/// The forces that hold a gas at rest against differences of its pressure: gravity, and the
/// centrifugal force of a swirl. They cancel the fluxes exactly only if the method itself works
/// them out.
struct BodyForces {
  CellFormula gravity;  ///< its acceleration along each axis, if there is any force
  /// As System::swirl. The work of its force comes out of the swirl's own energy.
  std::optional<int> swirl;
  PerAxis<bool> balanced{false, false};  ///< the axes along which the method takes gravity
  /// Gravity's work on a unit of mass that goes from a cell's centre to its lower and its upper
  /// face along x, and then along y.
  CellFormula work;
  /// Whether the ghost cells of the lower and the upper side mirror the forces as well as the
  /// state.
  PerAxis<std::array<bool, 2>> mirrored{};

  bool has_balance() const { return balanced.x || balanced.y; }
};

/// The BodyForces on a unit of mass, in some cells whose conserved states are `q`. A result lasts
/// until the next call of its function.
class Accelerations {
 public:
  /// `body` must outlive the object.
  Accelerations(const Grid& grid, const BodyForces& body);

  /// A run for each axis.
  ConstRow gravity(Span cells) { return gravity_.evaluate(cells, 0); }
  ConstRow total(ConstRow q, Span cells);

  /// As BodyForces::work. A ring is taken to turn as a whole.
  ConstRow work(ConstRow q, Span cells);
  ConstRow work_of_gravity(Span cells) { return work_.evaluate(cells, 0); }

  /// Of the latest gravity, or of its work.
  std::optional<Fault> fault() const { return gravity_.fault() ? gravity_.fault() : work_.fault(); }

 private:
  /// w^2 in the batch at i.
  Batch squared_swirl(ConstRow q, int i) const {
    return square(load(q[swirl_] + i) / load(q[0] + i));
  }

  const Grid& grid_;
  int swirl_;  ///< 0 if there is none
  CellEvaluator gravity_;
  CellEvaluator work_;
  RowBuffer rows_;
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
