#pragma once

#include "base/text.hpp"

namespace slipline {

/// A function that an expression may call.
struct Function {
  static constexpr std::size_t any_number = 0;  ///< of arguments, but at least one

  std::string name;
  std::size_t arguments;
  /// Null if the compiler spells the function out in a Program's own operations.
  double (*value)(const double* arguments) = nullptr;
};

const std::vector<Function>& function_table();

/// The functions whose names no definition may take: all but `if`, `random`, `ddx` and `ddy`.
const Names& function_names();

}  // namespace slipline
