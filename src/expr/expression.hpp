#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "expr/cell_formula.hpp"
#include "expr/row_program.hpp"

namespace slipline {

struct Expression {
  std::string text;
  std::string label;         ///< where it was written, as "case.toml:12: initial.rho"
  bool is_built_in = false;  ///< if so, no definition hides a field or a width from it
};

/// The `[define]` table.
struct Definitions : std::map<std::string, Expression, std::less<>> {
  Names fields;  ///< of the case, which a definition may read
};

/// What the expression of a field may depend on.
inline const Names field_variables{"x", "y", "t", "dx", "dy"};

/// Some expressions, compiled with the definitions that they use. A part that several share is
/// worked out once, and every function is the C library's.
class Formula {
 public:
  /// Throws an Error if an expression is malformed or needs more than `variables`.
  Formula(const Definitions& definitions, const std::vector<Expression>& expressions,
          const Names& variables);
  Formula(const Formula&) = delete;
  Formula& operator=(const Formula&) = delete;

  bool uses(std::string_view variable) const { return contains(used_, variable); }
  /// At one point. Unused variables at the end of the list may be left out.
  void evaluate(std::span<const double> variables, double* results);
  /// At `n` points. Writes no more than `n` values of each result.
  void evaluate(std::span<const Coefficient> variables, int n, Row results);

 private:
  Names used_;
  std::vector<Coefficient> point_;  ///< the variables of one point, in the form of a row's
  RowProgram rows_;
};

/// Whether an expression may call ddx and ddy, which only a FormulaReader can evaluate.
enum class Derivatives { refused, allowed };

/// `expressions` in the field_variables and in `fields`.
CellFormula compile_cells(const Definitions& definitions,
                          const std::vector<Expression>& expressions, const Names& fields = {},
                          Derivatives derivatives = Derivatives::refused);

/// Whether a name means something in every expression.
bool is_built_in(std::string_view name);

/// The value of an expression that uses no variable.
double evaluate_constant(const Definitions& definitions, const Expression& expression);

}  // namespace slipline
