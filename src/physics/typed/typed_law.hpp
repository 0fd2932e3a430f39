/// A conservation law that is typed into the case file, q_t + f(q, x, y, t)_x + g(q, x, y, t)_y =
/// 0.
///
/// `compile_law` turns its expressions into Programs. Each part of them that depends on the place
/// alone becomes a coefficient: one more variable of the state, which has no flux. The methods then
/// give it a value on each side of a face, jumps included, and need not know where they are.
/// TypedSystem runs the Programs on rows, and is the System that the solver sees.
#pragma once

#include <memory>

#include <slipline/detail/system.hpp>
#include "expr/expression.hpp"

namespace slipline {

inline constexpr std::size_t most_law_variables = 32;

/// The `[law]` table, with lists of the right lengths.
struct LawText {
  Names variables;
  std::vector<PerAxis<int>> vectors;        ///< the variables that are the two parts of each
  std::vector<int> odd;                     ///< the variables that every wall reverses
  PerAxis<std::vector<Expression>> fluxes;  ///< none along y in 1D
  PerAxis<std::vector<Expression>> speeds;  ///< none, for bounds from the Jacobian
  std::vector<Expression> positives;
};

/// The variables of its Programs are those of the state, the coefficients last, and then the time.
struct TypedLaw {
  /// Along one axis.
  struct Direction {
    Program flux;      ///< a result for each variable
    Program speeds;    ///< two results; all waves lie between them
    Program waves;     ///< the results of both
    Program jacobian;  ///< column by column
  };

  int size() const { return static_cast<int>(text.variables.size()); }
  int dimensions() const { return text.fluxes.y.empty() ? 1 : 2; }

  LawText text;
  PerAxis<Direction> along;
  Program positives;
  Program measures;          ///< the speeds along x and y, and then the positives
  CellFormula coefficients;  ///< of the place
  std::vector<int> jumping;  ///< the variables that are coefficients with a jump
  CellFormula as_typed;      ///< all the expressions, before any part became a coefficient
  /// Whether a wave between two states may be faster than the waves of both, as it is where a flux
  /// is not convex.
  bool has_speeds_between = false;
};

/// Throws an Error, which names the key, if an expression is malformed.
std::shared_ptr<const TypedLaw> compile_law(const Definitions& definitions, LawText text);

}  // namespace slipline
