#pragma once

#include "physics/sources/source_rows.hpp"

namespace slipline {

/// Some sources on cells that have been packed side by side out of one row, each at a time of its
/// own. Every switch is held on a given side, so that the sources are smooth.
class PackedSource {
 public:
  /// The runs that the sources read.
  struct Cells {
    ConstRow fields;  ///< the primitive state
    const double* time;
    ConstRow places;  ///< as packed from `places_in`
    ConstRow sides;   ///< of each switch: 1 where its comparison holds, or 0
    int n;
  };

  PackedSource(const TermContext& context, const VariableFormula& source);

  int switches() const { return switches_; }
  int places() const { return places_count_; }
  const std::vector<Slope>& slopes() const { return slopes_; }

  // The runs of a result. The sources come first.
  /// The gap of a switch is the difference of what it compares, and positive where that holds.
  int first_gap() const { return sources_; }
  int side_of_poles() const { return sources_ + switches_; }
  /// Only `evaluate_with_slopes` gives these: the sources' derivatives in time, then the `slopes`.
  int first_trend() const { return side_of_poles() + 1; }
  int first_slope() const { return first_trend() + sources_; }
  int results() const { return first_slope() + static_cast<int>(slopes_.size()); }

  /// Moves to the row of `cells`, and returns the parts of the sources that vary along it and read
  /// neither the time nor a field.
  ConstRow places_in(Span cells);

  /// The sides that the switches would take by themselves.
  void find_sides(const Cells& cells, Row sides) { run(free_sides_, cells, sides); }
  void evaluate(const Cells& cells, Row results) { run(plain_, cells, results); }
  void evaluate_with_slopes(const Cells& cells, Row results) { run(with_slopes_, cells, results); }

 private:
  void run(RowProgram& program, const Cells& cells, Row results);

  const Grid& grid_;
  int sources_;
  int switches_ = 0;
  int places_count_ = 0;
  std::vector<int> fields_;  ///< that the sources read
  std::vector<Slope> slopes_;
  std::optional<CellEvaluator> places_;
  RowProgram free_sides_{{}};
  RowProgram plain_{{}};
  RowProgram with_slopes_{{}};
  std::vector<Coefficient> variables_;  ///< those of a CellFormula, the places, and the sides
};

}  // namespace slipline
