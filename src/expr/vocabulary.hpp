#pragma once

#include <functional>

#include "base/text.hpp"

namespace mu {
class Parser;
}

namespace slipline {

/// The links of a chain such as a < b <= c. The function `_chain` takes each as its index here.
inline const Names comparisons{"<", "<=", ">", ">=", "==", "!="};

/// Gives `parser` our constant and functions. Those that start with `_` are for translate().
void add_vocabulary(mu::Parser& parser);

/// One of those functions, or a sign in front of a value.
struct Function {
  std::string name;
  void (*address)();  ///< by which muParser's byte code knows it
  /// Of its arguments. It is not for a function that takes any number of them.
  std::function<double(const double*)> value;
};

const std::vector<Function>& function_table();

/// The functions whose names no definition may take.
const Names& function_names();

}  // namespace slipline
