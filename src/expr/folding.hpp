/// Folding gathers the numbers around a name, so that 2*(3*x + 1) runs as 6*x + 2. Each rule
/// decides how some expression is rounded, so a change here changes the last digits of released
/// cases.
#pragma once

#include "expr/program.hpp"

namespace slipline {

/// A part of an expression that is not yet in the Program, since it may still fold with the next.
struct Folded {
  enum class Kind {
    number,  ///< `offset`
    name,    ///< a variable or definition alone
    linear,  ///< scale * name + offset
    other,
  };

  static Folded of_number(double number) { return {Kind::number, 0, "", 0, number}; }
  static Folded of_name(std::string_view name, int value) { return {Kind::name, value, name, 1}; }
  static Folded of_value(int value) { return {Kind::other, value}; }

  /// Returns its value in `program`.
  int add_to(Program& program) const;

  Kind kind;
  int value;  ///< in the Program: of the name, or of the whole part if that is Kind::other
  std::string_view name{};
  double scale = 0;
  double offset = 0;
};

/// `a op b`, if that is linear in one name, or is a name to a whole power from 0 to 4. At most one
/// of the operands may be a number.
std::optional<Folded> fold(Program& program, Op op, const Folded& a, const Folded& b);

}  // namespace slipline
