/// From the values of a case to expressions.
#pragma once

#include "expr/expression.hpp"
#include "io/case/value.hpp"

namespace slipline {

/// From a number or a string, which is the value of the key `path`.
Expression read_expression(const Value& value, std::string_view path);

/// The tables whose keys are names for expressions to use.
inline constexpr std::array<const char*, 2> tables_of_names{"parameters", "define"};

/// Reads and checks the tables `[define]` and `[parameters]`, each of which may be null. Their
/// names win over the `constants`.
Definitions read_definitions(const Value* table, Definitions constants = {},
                             const Value* parameters = nullptr);

}  // namespace slipline
