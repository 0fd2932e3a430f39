/// From the values of a case to expressions.
#pragma once

#include "expr/expression.hpp"
#include "io/case/value.hpp"

namespace slipline {

/// From a number or a string, which is the value of the key `path`.
Expression read_expression(const Value& value, std::string_view path);

/// Reads and checks the `[define]` table, which may be null. Its names win over the `constants`.
Definitions read_definitions(const Value* table, Definitions constants = {});

}  // namespace slipline
