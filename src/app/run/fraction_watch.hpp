#pragma once

#include "io/case/problem.hpp"
#include "io/output/observer.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// Looks at the sum of the fractions. The fluxes keep it, but the initial data, a source or a side
/// may not. Every call is collective.
class FractionWatch {
 public:
  explicit FractionWatch(const Problem& problem);

  /// Throws an Error that names `origin` if the fractions in `state` have another sum than 1.
  void check(const Grid& grid, SolutionReader& solver, Field& state, std::string_view origin) const;
  /// If no scalar is a fraction, adds a notice to `frame` when some have a sum of 1.
  void suggest(const Grid& grid, SolutionReader& solver, Field& state, Frame& frame) const;
  /// Now and then checks the state of `frame`, and adds a notice the first time that it fails.
  void follow(const Grid& grid, SolutionReader& solver, Field& state, Frame& frame);

 private:
  /// The greatest distance from 1 of the fractions' sum.
  double greatest_defect(const Grid& grid, SolutionReader& solver, Field& state) const;

  Names scalars_;
  Names fractions_;
  bool has_said_ = false;
};

}  // namespace slipline
