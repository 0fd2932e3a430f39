#pragma once

#include "expr/parser.hpp"

namespace slipline {

/// Adds the operations of `tree` to `program`, and returns the value of the root. `values` has the
/// value in `program` of each name in the tree. Throws an Error as `parse` does.
int compile(Program& program, const SyntaxTree& tree, const std::map<std::string, int>& values);

}  // namespace slipline
