#pragma once

#include "expr/cell_formula.hpp"
#include "expr/row_program.hpp"
#include "mesh/grid.hpp"

namespace slipline {

/// The values of some fields in some cells of a row: a padded run for each.
using FieldRuns = std::span<const double* const>;

/// A value that its expression must not have.
struct Fault {
  double place;  ///< of its cell in the mesh, counted from 1
  std::string story;
};

/// The message for a value that is not finite, or is below `least`.
std::string describe_fault(const std::string& label, double value, double least,
                           const std::string& where, double time);

/// Evaluates a CellFormula on this rank's cells. The parts that read no field are hoisted into
/// tables: parts in x alone, parts in x and t, and costly parts in x and y. A ghost cell takes the
/// place of the cell that it copies.
class CellEvaluator {
 public:
  /// `fields` names the runs that `evaluate` will be given, and has all that the formula reads.
  /// With `faces`, the place of a cell is the centre of its lower face along that axis.
  CellEvaluator(const Grid& grid, const CellFormula& formula, const Names& fields = {},
                std::optional<Axis> faces = std::nullopt);

  /// How many tables with a value for each cell an evaluator of `formula` would keep.
  static int tables_for(const CellFormula& formula);

  /// The results in `cells`. They last until the next call.
  ConstRow evaluate(Span cells, double time, FieldRuns fields = {});

  /// The first of the latest results that is not finite, or is below `least`. Ghost cells do not
  /// count, unless the evaluator is on faces.
  std::optional<Fault> fault(double least = -infinity) const;

 private:
  /// Values that the program is given as variables.
  struct Table {
    RowProgram program;
    Reads reads;
    std::size_t first_variable;
    RowBuffer values;
  };

  /// What a row of the table of x and t holds. The table has two rows, since a step may alternate
  /// between two times.
  struct Filled {
    double time = 0;
    Range columns;
  };

  void hoist(Program& program, Reads reads);
  /// Points the variables, except the fields and the time, at row j from cell i on.
  void move_to(int i, int j);
  void fill(Table& table, int row, Span cells);
  /// Makes the table of x and t, if there is one, hold `cells` at the time in hand.
  void follow_time(Span cells);

  const Grid* grid_;
  Names labels_;
  Reads reads_;
  bool is_alike_in_rows_ = true;  ///< no y, t or field is read, so rows of one height agree
  std::optional<Axis> faces_;
  PerAxis<RowBuffer> places_;            ///< the position and the width of each column and row
  std::vector<std::size_t> field_runs_;  ///< the index in FieldRuns of each field that is read
  std::vector<Coefficient> variables_;
  std::vector<Table> tables_;
  std::array<Filled, 2> filled_{};
  std::size_t latest_ = 0;  ///< the row of `filled_` that was used last
  RowProgram rest_;         ///< what is left of the formula after hoisting
  RowBuffer results_;
  int widest_ = 0;  ///< the length of the longest span so far
  Span cells_{};
  bool all_finite_ = true;
};

}  // namespace slipline
