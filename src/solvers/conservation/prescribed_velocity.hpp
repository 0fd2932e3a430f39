#pragma once

#include "expr/cell_evaluator.hpp"
#include "numerics/methods/scalar_transport.hpp"

namespace slipline {

/// The velocity of `advection` where it varies: each component at the centres of the faces that it
/// crosses.
class PrescribedVelocity {
 public:
  /// `velocity` has a result for each axis, and must outlive it.
  PrescribedVelocity(const Grid& grid, const CellFormula& velocity);

  /// Evaluates it, unless it is known for that time. Throws an Error, on this rank only, where it
  /// is not finite.
  void set_time(double time);

  Carrier carrier() const;
  /// The greatest rate of some cells, by the faster of their faces along each axis.
  double rate(Span cells) const;

 private:
  void extend_past_sides();

  const Grid& grid_;
  bool is_unsteady_;
  std::vector<CellEvaluator> components_;
  Field faces_;  ///< the lower ones of each cell
  std::optional<double> time_;
};

}  // namespace slipline
