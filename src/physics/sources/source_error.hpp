#pragma once

#include "physics/sources/stiffness.hpp"

namespace slipline {

/// The error that a step makes in a source that changes what it reads. It is that of the source
/// acting alone, since what waves do to it is no more accurate than the waves are.
///
/// SSPRK3 holds SSPRK2 and forward Euler (Shu and Osher 1988). With the sources S0 at the start, S1
/// after an Euler step, and S2 at the middle, the second-order method differs from Euler by
/// dt (S1 - S0) / 2, and from the third-order one by dt (2 S2 - S0 - S1) / 3.
class SourceError {
 public:
  SourceError(const TermContext& context, SourceRows& source, const Stiffness& stiffness);

  /// Whether a step of `dt` from the state of `report` changes so little that no cell need be
  /// looked at.
  bool is_negligible(const Report& report, double dt, const Accuracy& accuracy) const;
  /// As Term::error_of_step.
  double of(ConstRow q, Span cells, TimeInterval step, const Accuracy& accuracy);

 private:
  const System& system_;
  SourceRows& source_;
  const Stiffness& stiffness_;
  int order_;
  bool has_poles_ = false;  ///< other than where a density or a pressure is zero
  RowBuffer rows_;
};

}  // namespace slipline
