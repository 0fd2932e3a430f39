#pragma once

#include <functional>

#include "expr/tokens.hpp"

namespace slipline {

/// Whether the user has defined a name.
using IsDefined = std::function<bool(const std::string& name)>;

/// Refuses unknown functions, unbalanced parentheses and the habits of other languages. The Error
/// gives the spelling to use.
void check_spelling(const std::vector<Token>& tokens, const IsDefined& is_defined);

}  // namespace slipline
