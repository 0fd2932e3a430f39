#pragma once

#include "core/text.hpp"

namespace mu {
class Parser;
}

namespace slipline {

/// The links of a chain such as a < b <= c. The function `_chain` takes each as its index here.
inline const Names comparisons{"<", "<=", ">", ">=", "==", "!="};

/// Gives `parser` our constant and functions. Those that start with `_` are for translate().
void add_vocabulary(mu::Parser& parser);

/// The functions whose names no definition may take.
const Names& function_names();

}  // namespace slipline
