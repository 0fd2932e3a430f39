#pragma once

#include <optional>

#include "mesh/strip.hpp"
#include "physics/time_interval.hpp"

namespace slipline {

/// The implicit half of a stage of an implicit-explicit method.
///
/// The stage solves X = start + share dt I(X), where I is the implicit rate. The convex
/// combinations of the explicit half carry earlier values of dt I along with the wrong weights, so
/// one number for each unknown, its memory, makes up the difference.
struct ImplicitWeights {
  double share = 0;
  double recalled = 0;    ///< the part of the memory that is added to the explicit result
  double kept = 0;        ///< the part of the memory that stays
  double remembered = 0;  ///< the part of X - start that joins the memory

  /// The first guess at X lies this far from the step's start towards the stage's input. The
  /// errors of the guesses cancel in the step's result, to second order.
  double guess = 0;
  double in_step = 1;  ///< the weight of this I in the whole step

  /// Returns `start`. Once X is known, `memory` still needs `remembered` times X.
  Batch start_from(const Batch& explicit_result, double* memory) const {
    const Batch before = recalled != 0 ? load(memory) : Batch(0.0);
    const Batch start = explicit_result + recalled * before;
    store(memory, kept * before - remembered * start);
    return start;
  }
};

/// What holds for all stages of one try at a step.
struct Attempt {
  /// The step failed before: give up accuracy where positivity needs it.
  bool guard_positivity = false;
  /// The fields are those of the step before, and only the solver has changed their cells.
  bool reuses_output = false;
  /// If the integrated sources act before the first stage and after the last: the state before
  /// them.
  const Field* unsplit = nullptr;
  double wanted_dt = 0;  ///< as Step::wanted

  bool is_split() const { return unsplit != nullptr; }
};

/// One forward Euler step and a convex combination, the unit of every SSP integrator:
///
///   out = (1 - weight) base + weight (in + dt L(in, time)).
///
/// `out` may be `in`. `base` is neither, and is null in the first stage, whose weight is 1.
struct Stage {
  Field& in;
  const Field* base;
  Field& out;
  double weight;
  double dt;
  double time;
  double out_time;    ///< the time that `out` stands for
  bool last = false;  ///< `out` is the step's result, to be measured in full
  ImplicitWeights implicit{};
  Attempt attempt{};

  /// The state at the start of the step.
  const Field& start() const { return base != nullptr ? *base : in; }
  /// A one-step method takes its fluxes at the middle of the step.
  double flux_time(bool is_one_step) const { return time + (is_one_step ? 0.5 * dt : 0); }

  /// The interval for which the integrated sources act on `out`, if this stage ends a split step.
  std::optional<TimeInterval> then_integrate() const {
    if (!last || !attempt.is_split()) return std::nullopt;
    return TimeInterval{out_time - 0.5 * dt, 0.5 * dt};
  }

  /// A stage of no length, which only asks for the fluxes of `state`.
  static Stage instant(Field& state, double time) {
    return {state, nullptr, state, 1, 0, time, time};
  }

  /// This stage, starting from what `out` holds.
  Stage in_place() const {
    return {out, base, out, weight, dt, time, out_time, last, implicit, attempt};
  }

  Strip strip(const Box& cells) const {
    return {&in, base != nullptr ? base : &out, cells.x, cells.y, time,
            dt,  attempt.guard_positivity};
  }
};

}  // namespace slipline
