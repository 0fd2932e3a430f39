#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slipline {

/// A piece of an expression.
struct Token {
  enum class Kind { number, name, symbol };

  Kind kind;
  std::string text;
  std::size_t position = 0;  ///< of its first character in the expression, from 0

  bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
};

/// Any text has tokens: a character that means nothing is a symbol of its own. In a number,
/// Fortran's exponent letter D becomes E.
std::vector<Token> tokenize(std::string_view text);

/// A letter or `_`, followed by letters, digits and `_`.
bool is_name(std::string_view text);

}  // namespace slipline
