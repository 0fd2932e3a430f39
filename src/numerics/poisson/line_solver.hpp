#pragma once

#include "numerics/poisson/slab_coupling.hpp"

namespace slipline {

/// The tridiagonal systems of all modes, along a line that several ranks share.
class LineSolver {
 public:
  /// Collective. This rank has the cells `own` of the axis, and a system for each of the
  /// `eigenvalues`. `gain` multiplies the operator.
  LineSolver(const AxisLaplacian& laplacian, Range own, SlabRing ring,
             std::vector<double> eigenvalues, double gain, double shift);

  /// Collective. The factors of the previous shift are kept too.
  void set_shift(double shift);

  /// Called with some rows, a few at a time, so that the solves find them in cache.
  using EachRows = std::function<void(Range rows)>;
  /// Collective. Solves the `systems`, which are whole batches, in the rows of `values`. `fill`
  /// sets the right-hand sides of up to `at_once` rows, and `take` may then read their solutions.
  void solve(RowBuffer& values, Range systems, int at_once, const EachRows& fill,
             const EachRows& take);

 private:
  struct Factors {
    Factors(const LineSolver& solver, double new_shift);

    double shift;
    TridiagonalSolver tridiagonal;
    SlabCoupling coupling;
  };

  AxisLaplacian laplacian_;
  Range own_;
  SlabRing ring_;
  std::vector<double> eigenvalues_;
  double gain_;
  std::unique_ptr<Factors> factors_;
  std::unique_ptr<Factors> spare_factors_;
};

}  // namespace slipline
