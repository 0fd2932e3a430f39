#pragma once

#include "io/analysis/formula_reader.hpp"
#include "io/analysis/measure.hpp"
#include "io/analysis/probe.hpp"

namespace slipline {

/// The numbers of `[measure]`. Each has a slot in the step's reduction. All are extrema or Totals,
/// which do not depend on the number of ranks.
class Measures {
 public:
  /// `grid` is the solver's. `grid` and `list` must outlive this object.
  Measures(const Grid& grid, SolutionReader& solver, const std::vector<Measure>& list,
           Reductions& reductions);

  /// Collective. Adds this rank's part of each measure to `report`.
  void take(Field& state, double time, Report& report);
  /// Collective. The measures, from the combined report of the latest `take`. Throws an Error if a
  /// value is not finite.
  std::vector<double> values(const Report& report) const;

 private:
  /// A measure that has a formula, with this rank's running result.
  struct Reading {
    const Measure* measure;
    Slot slot;
    CellWeights weights{};  ///< only for a probe or a flux
    Total<Batch> total{};
    Batch extremum = Batch(0.0);
  };

  void add_row(std::size_t k, Span cells, Report& report);
  /// The `values` of some cells weighted by their fluid shares; an extremum skips solid cells.
  const double* in_the_fluid(Measure::Kind kind, Span cells, const double* values);

  const Grid& grid_;
  SolutionReader& solver_;
  const std::vector<Measure>& list_;
  double volume_;
  std::int64_t cut_changes_;  ///< of the CutMesh that the volume and the weights are for
  RowBuffer shares_;
  std::vector<Slot> slots_;
  Slot first_fault_;
  std::vector<SidePlace> sides_;  ///< the sides with a flux measure
  std::vector<Reading> readings_;
  std::unique_ptr<FormulaReader> reader_;
};

}  // namespace slipline
