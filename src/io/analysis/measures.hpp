#pragma once

#include "io/analysis/formula_reader.hpp"
#include "io/analysis/measure.hpp"
#include "io/analysis/probe.hpp"

namespace slipline {

/// The numbers of `[measure]`. Each has a slot in the step's reduction, and is an extremum or a
/// Total, so it does not depend on the ranks.
class Measures {
 public:
  /// `grid` is the solver's, and it and `list` must outlive this.
  Measures(const Grid& grid, Solver& solver, const std::vector<Measure>& list,
           Reductions& reductions);

  void follow_grid();

  /// Collective. Adds this rank's part of each to `report`.
  void take(Field& state, double time, Report& report);
  /// Collective. Their values in the combined report of the latest `take`. Throws an Error if one
  /// is not finite.
  std::vector<double> values(const Report& report) const;

 private:
  /// A measure with a formula, and what has been seen of that.
  struct Reading {
    const Measure* measure;
    Slot slot;
    CellWeights weights{};  ///< unless it takes all cells
    Total<Batch> total{};
    Batch extremum = Batch(0.0);
  };

  void add_row(std::size_t k, Span cells, Report& report);
  /// The `values` of some cells as they count for a measure, with bodies in the way.
  const double* in_the_fluid(Measure::Kind kind, Span cells, const double* values);

  const Grid& grid_;
  Solver& solver_;
  const std::vector<Measure>& list_;
  double volume_;
  RowBuffer shares_;
  std::vector<Slot> slots_;
  Slot first_fault_;
  std::vector<SidePlace> sides_;  ///< that a flux is wanted through
  std::vector<Reading> readings_;
  std::unique_ptr<FormulaReader> reader_;
};

}  // namespace slipline
