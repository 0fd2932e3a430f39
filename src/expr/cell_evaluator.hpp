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

/// The story of a value that is not finite, or is below `least`.
std::string describe_fault(const std::string& label, double value, double least,
                           const std::string& where, double time);

/// Evaluates a CellFormula on this rank's cells. The parts that read no field are hoisted into
/// tables: those of x alone, of x and t, and the costly ones of x and y. A ghost cell takes the
/// place of the cell that it copies.
class CellEvaluator {
 public:
  /// `fields` names the runs that `evaluate` will be given, and has all that the formula reads.
  /// With `faces`, the place of a cell is the centre of its lower face along that axis.
  CellEvaluator(const Grid& grid, const CellFormula& formula, const Names& fields = {},
                std::optional<Axis> faces = std::nullopt);

  /// The tables with a value for each cell that it would keep for `formula`.
  static int tables_for(const CellFormula& formula);

  /// The results in `cells`. They last until the next call.
  ConstRow evaluate(Span cells, double time, FieldRuns fields = {});

  /// The first of the latest results that is not finite, or is below `least`. Ghost cells do not
  /// count, unless these are faces.
  std::optional<Fault> fault(double least = -infinity) const;

 private:
  /// Values that the program is given as variables.
  struct Table {
    RowProgram program;
    Reads reads;
    std::size_t first_variable;
    RowBuffer values;
  };

  /// What a row of the table of x and t holds. It has two, as a step may go to and fro between
  /// times.
  struct Filled {
    double time = 0;
    Range columns;
  };

  void hoist(Program& program, Reads reads);
  /// Sets the variables, all but the fields and the time, to those of row j from cell i on.
  void move_to(int i, int j);
  void fill(Table& table, int row, Span cells);
  /// Makes the table of x and t, if there is one, hold `cells` at the time in hand.
  void follow_time(Span cells);

  const Grid* grid_;
  Names labels_;
  Reads reads_;
  bool is_alike_in_rows_ = true;  ///< of the same height: it reads neither y, t nor a field
  std::optional<Axis> faces_;
  PerAxis<RowBuffer> places_;            ///< the position and the width of each column and row
  std::vector<std::size_t> field_runs_;  ///< the place of each of its fields among those given
  std::vector<Coefficient> variables_;
  std::vector<Table> tables_;
  std::array<Filled, 2> filled_{};
  std::size_t latest_ = 0;  ///< of those
  RowProgram rest_;
  RowBuffer results_;
  int widest_ = 0;  ///< of the spans so far
  Span cells_{};
  bool all_finite_ = true;
};

}  // namespace slipline
