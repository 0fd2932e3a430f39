#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "grid/field.hpp"
#include "grid/sampling.hpp"
#include "time/report.hpp"

namespace slipline {

/// One forward Euler step and a convex combination, the unit of every SSP integrator:
///
///   out = (1 - weight) base + weight (in + dt L(in, time)).
///
/// `out` may be `in`; `base` is neither, and is null when the weight is 1. With weight 0
/// and no base, out = dt L alone.
struct Stage {
  Field& in;
  const Field* base;
  Field& out;
  double weight;
  double dt;
  double time;
  double out_time;  ///< the time that `out` stands for
  bool last;        ///< `out` is the step's result, to be measured in full
  bool guard_positivity =
      false;  ///< the step failed before: give up accuracy where positivity needs it
};

/// A discretisation in space, as the time loop and the output see it. Every call is collective.
/// Failures of single cells go into the report, so that no rank leaves a step early.
class Solver {
 public:
  virtual ~Solver() = default;

  /// The variables of a state.
  virtual int state_size() const = 0;

  /// Sets `state` at time 0 from the fields of `[initial]`.
  virtual void initialize(Field& state, const CellFunction& initial) = 0;

  /// In place of initialize: `state` comes from a checkpoint.
  virtual void restore(const Field& /*state*/) {}

  /// Whether a guarded Stage may succeed where a plain one failed.
  virtual bool can_repair() const { return false; }

  virtual void apply(const Stage& stage, RankReport& report) = 0;

  /// Measures a state that no stage has.
  virtual void measure(Field& state, double time, RankReport& report) = 0;

  /// The step is cfl / rate.
  virtual double rate(const Report& report) const = 0;

  /// The steps that one Stage takes, each of an equal part of its dt.
  virtual int steps_at_once() const { return 1; }

  /// A named field on this rank's cells, row by row.
  virtual void read(Field& state, double time, std::string_view name, std::span<double> values) = 0;

  /// The columns of history.csv after step, time and dt.
  virtual std::vector<std::pair<std::string, double>> history(const Report& report) const = 0;
};

/// History columns for the totals and extrema of `variables`.
inline std::vector<std::pair<std::string, double>> totals_and_extrema(
    const std::vector<Variable>& variables, const Report& report) {
  std::vector<std::pair<std::string, double>> columns;
  for (std::size_t v = 0; v < variables.size(); ++v) {
    columns.emplace_back(variables[v].conserved, report.totals[v]);
  }
  for (std::size_t v = 0; v < variables.size(); ++v) {
    columns.emplace_back(variables[v].primitive + std::string("_min"), report.lowest[v]);
    columns.emplace_back(variables[v].primitive + std::string("_max"), report.highest[v]);
  }
  return columns;
}

}  // namespace slipline
