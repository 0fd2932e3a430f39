#pragma once

#include "numerics/time/solver.hpp"

namespace slipline {

/// The implicit half of a Stage. With ssprk3 as the explicit half, its Butcher rows are (1),
/// (0, 1/2) and (-1/2, 1, 1/2): second order, and L-stable, so it damps the stiffest modes fully.
/// The first stage alone is backward Euler.
///
/// A stage solves X = start + share dt I(X), with I the implicit rate. The convex combinations of
/// the explicit half carry earlier values of dt I along with the wrong weights, so one number for
/// each unknown, the memory, makes up the difference.
struct ImplicitStage {
  double share;
  double recalled;    ///< the part of the memory that is added to the explicit result
  double kept;        ///< the part of it that stays
  double remembered;  ///< the part of X - start that joins it

  static ImplicitStage of(const Stage& stage) {
    static constexpr std::array<ImplicitStage, 3> stages{
        {{1, 0, 0, 1}, {0.5, -0.25, -0.5, 4.0 / 3}, {0.5, 1, 0, 0}}};
    return stages.at(static_cast<std::size_t>(stage.number));
  }

  /// Returns `start`. Once X is known, `memory` still needs `remembered` times it.
  Batch start_from(const Batch& explicit_result, double* memory) const {
    const Batch before = recalled != 0 ? load(memory) : Batch(0.0);
    const Batch start = explicit_result + recalled * before;
    store(memory, kept * before - remembered * start);
    return start;
  }
};

}  // namespace slipline
