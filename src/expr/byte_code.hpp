#pragma once

#include "expr/program.hpp"

namespace slipline {

/// Adds the byte code of a parser that has been evaluated to `program`, operation for operation,
/// and returns its value. `values` are those of its variables, by their addresses.
int append_byte_code(Program& program, const mu::Parser& parser,
                     const std::map<const double*, int>& values);

}  // namespace slipline
