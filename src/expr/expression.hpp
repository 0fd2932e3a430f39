#pragma once

#include <functional>
#include <map>
#include <memory>
#include <slipline/detail/row.hpp>
#include <span>
#include <string>
#include <vector>

#include "expr/cell_formula.hpp"
#include "io/case/value.hpp"

namespace slipline {

struct Expression {
  std::string text;
  std::string label;         ///< where it was written, as "case.toml:12: initial.rho"
  bool is_built_in = false;  ///< so that its names are those of fields, whatever the user defines

  /// From a number or a string.
  static Expression from(const Value& value, std::string_view path);
};

/// The `[define]` table.
struct Definitions : std::map<std::string, Expression, std::less<>> {
  Names fields;  ///< of the case, which a definition may read
};

/// What the expression of a field may depend on.
inline const Names field_variables{"x", "y", "t", "dx", "dy"};

/// Reads and checks the `[define]` table, which may be null. Its names win over the `constants`.
Definitions read_definitions(const Value* table, Definitions constants = {});

/// Some expressions, compiled with the definitions that they use. An expression is evaluated again
/// only when something it reads has changed, so a condition that several share costs once.
class Formula {
 public:
  /// Throws an Error if an expression is malformed or needs more than `variables`.
  Formula(const Definitions& definitions, const std::vector<Expression>& expressions,
          Names variables);
  ~Formula();
  Formula(const Formula&) = delete;
  Formula& operator=(const Formula&) = delete;

  bool uses(std::string_view variable) const;
  /// Variables at the end that it does not use may be left out, here and in the next.
  void evaluate(std::span<const double> variables, double* results);
  /// The same at `n` points. It writes no more than `n` values of each result.
  void evaluate(std::span<const Coefficient> variables, int n, Row results);

  /// Its operations. `variable` adds the one of that index to the program.
  Program program(const std::function<int(Program&, std::size_t index)>& variable) const;

 private:
  struct Parsed;
  std::unique_ptr<Parsed> parsed_;
};

/// `expressions` in the field_variables and in `fields`.
CellFormula compile_cells(const Definitions& definitions,
                          const std::vector<Expression>& expressions, const Names& fields = {});

/// Whether a name means something in every expression.
bool is_built_in(std::string_view name);

/// The value of an expression that uses no variable.
double evaluate_constant(const Definitions& definitions, const Expression& expression);

}  // namespace slipline
