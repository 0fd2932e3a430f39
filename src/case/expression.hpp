#pragma once

#include <functional>
#include <map>
#include <memory>
#include <slipline/detail/row.hpp>
#include <span>
#include <string>
#include <vector>

#include "case/value.hpp"
#include "core/text.hpp"

namespace slipline {

struct Expression {
  std::string text;
  std::string label;  ///< where it was written, as "case.toml:12: initial.rho"

  /// From a number or a string.
  static Expression from(const Value& value, std::string_view path);
};

/// The `[define]` table.
using Definitions = std::map<std::string, Expression, std::less<>>;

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
  /// Variables at the end that it does not use may be left out.
  void evaluate(std::span<const double> variables, double* results);
  /// The same at `n` points. It writes no more than `n` values of each result.
  void evaluate(std::span<const Coefficient> variables, int n, Row results);

 private:
  struct Program;
  std::unique_ptr<Program> program_;
};

/// The value of an expression that uses no variable.
double evaluate_constant(const Definitions& definitions, const Expression& expression);

}  // namespace slipline
