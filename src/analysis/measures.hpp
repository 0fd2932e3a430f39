#pragma once

#include "analysis/formula_reader.hpp"
#include "analysis/measure.hpp"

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
  /// Some cells along an axis, by global index, each with its weight.
  using Weights = std::map<int, double>;

  /// A measure with a formula, and what has been seen of that.
  struct Reading {
    const Measure* measure;
    Slot slot;
    PerAxis<Weights> weights{};  ///< unless it takes all cells
    Total<Batch> total{};
    Batch extremum = Batch(0.0);
  };

  void add_row(std::size_t k, Span cells, Report& report);

  const Grid& grid_;
  Solver& solver_;
  const std::vector<Measure>& list_;
  std::vector<Slot> slots_;
  Slot first_fault_;
  std::vector<SidePlace> sides_;  ///< that a flux is wanted through
  std::vector<Reading> readings_;
  std::unique_ptr<FormulaReader> reader_;
};

}  // namespace slipline
