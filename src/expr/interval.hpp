#pragma once

#include <span>

#include "expr/program.hpp"

namespace slipline {

/// All that a value can be.
struct ValueRange {
  double low;
  double high;
  bool may_be_nan = false;

  bool is_zero() const { return low == 0 && high == 0 && !may_be_nan; }
  bool is_never_zero() const { return low > 0 || high < 0; }
};

/// Bounds on the first result of `program` for any values of its `variables`, by interval
/// arithmetic (Moore 1966). They hold but for rounding, and may be far too wide. `values` is room
/// to work in.
ValueRange bounds_of(const Program& program, std::span<const ValueRange> variables,
                     std::vector<ValueRange>& values);

}  // namespace slipline
