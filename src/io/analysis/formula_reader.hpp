/// What is worked out from the solution: fields of the user's own, measures, time means, and
/// whether the flow is steady.
///
/// A FormulaReader asks the Solver for the fields that some formulas read, row by row, and
/// evaluates the formulas. Measures reduces such rows to numbers in the step's Report, and
/// a TimeAverage sums the rows over the steps. Steadiness compares the states before and after a
/// step directly. src/io/output writes the results.
#pragma once

#include "mesh/halo.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// Evaluates some formulas, of one result each, on a solver's fields.
class FormulaReader {
 public:
  /// Collective. `grid` is the solver's.
  FormulaReader(const Grid& grid, SolutionReader& solver, const std::vector<CellFormula>& formulas);

  /// Collective. Calls `visit` for every row of cells. `visit` may call `values`.
  void read(Field& state, double time, bool needs_ghosts, const std::function<void(Span)>& visit);
  /// The values of formula k, in a part of the row being visited.
  const double* values(std::size_t k, Span cells);

  /// Collective. Sets `values` to the first formula in all cells, row by row, and calls `check`.
  void read_all(Field& state, double time, std::span<double> values);

  /// The first value of the latest `read`, on this rank, that was not finite.
  const std::optional<Fault>& fault() const { return fault_; }
  /// Collective. Throws an Error if any rank has a fault.
  void check() const;

 private:
  /// Evaluates what the formulas differentiate, in all cells, and sets `slopes_`.
  void find_derivatives(Field& state, double time);

  const Grid& grid_;
  SolutionReader& solver_;
  Names fields_;
  std::vector<CellEvaluator> evaluators_;
  double time_ = 0;
  Span cells_{};
  FieldRuns runs_;
  std::vector<const double*> moved_runs_;
  std::optional<Fault> fault_;

  std::unique_ptr<FormulaReader> operand_reader_;  ///< null unless a formula has a derivative
  std::vector<Axis> axes_;
  Field operands_;
  Field slopes_;
  std::unique_ptr<Profile> untimed_;  ///< the halo's, since the caller's phase has the time
  std::unique_ptr<Halo> halo_;
};

}  // namespace slipline
