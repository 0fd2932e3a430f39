/// What is worked out from the solution: fields of the user's own, measures, time means, and
/// whether it has come to rest.
///
/// A FormulaReader asks the Solver for the fields that some formulas read, row by row, and
/// evaluates the formulas on them. Measures reduces such rows to numbers in the step's Report, and
/// a TimeAverage sums them over the steps. Steadiness compares the states before and after a step
/// directly. src/output writes the results.
#pragma once

#include "numerics/time/solver.hpp"

namespace slipline {

/// Evaluates some formulas, of one result each, on a solver's fields.
class FormulaReader {
 public:
  /// `grid` is the solver's. Make a new reader when its edges move.
  FormulaReader(const Grid& grid, Solver& solver, const std::vector<CellFormula>& formulas);

  /// Collective. Calls `visit` for every row of cells, and that may ask for `values` in them.
  void read(Field& state, double time, bool needs_ghosts, const std::function<void(Span)>& visit);
  /// Those of formula k, in some of the cells in hand.
  const double* values(std::size_t k, Span cells);

  /// Collective. Sets `values` to the first formula in all cells, row by row, and calls `check`.
  void read_all(Field& state, double time, std::span<double> values);

  /// The first value of the latest `read`, on this rank, that was not finite.
  const std::optional<Fault>& fault() const { return fault_; }
  /// Collective. Throws an Error if any rank has a fault.
  void check() const;

 private:
  const Grid& grid_;
  Solver& solver_;
  Names fields_;
  std::vector<CellEvaluator> evaluators_;
  double time_ = 0;
  Span cells_{};
  FieldRuns runs_;
  std::vector<const double*> moved_runs_;
  std::optional<Fault> fault_;
};

}  // namespace slipline
