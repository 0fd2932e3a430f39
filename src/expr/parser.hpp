#pragma once

#include "expr/program.hpp"
#include "expr/spelling.hpp"

namespace slipline {

/// A number (Op::constant), a name (Op::variable), or an operation on other nodes.
struct SyntaxNode {
  Op op;
  std::vector<int> operands{};  ///< indices of earlier nodes
  std::string name{};           ///< of a variable or definition, or of the function of an Op::call
  double number = 0;
};

/// The nodes of an expression, each after its operands. The last is the root.
using SyntaxTree = std::vector<SyntaxNode>;

/// A name that `is_defined` loses any built-in meaning, such as that of `e` or `and`. Throws an
/// Error that says what is wrong, but not where the expression was written.
SyntaxTree parse(std::string_view text, const IsDefined& is_defined);

}  // namespace slipline
