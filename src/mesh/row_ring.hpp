#pragma once

#include <climits>
#include <vector>

#include <slipline/detail/row.hpp>

namespace slipline {

/// The latest few rows of some quantity in an upward sweep, each computed when first asked for.
class RowRing {
 public:
  RowRing(int variables, int cells, int depth)
      : rows_(variables, cells, depth), held_(static_cast<std::size_t>(depth), INT_MIN) {}

  /// Forgets the rows, for a new sweep.
  void clear() { held_.assign(held_.size(), INT_MIN); }

  /// Row j >= -margin, which `compute(Row)` fills unless it is held.
  template <class Compute>
  Row get(int j, Compute compute) {
    const std::size_t slot =
        static_cast<unsigned>(j + margin) % static_cast<unsigned>(held_.size());
    const Row row = rows_[static_cast<int>(slot)];
    if (held_[slot] != j) {
      held_[slot] = j;
      compute(row);
    }
    return row;
  }

 private:
  RowBuffer rows_;
  std::vector<int> held_;
};

}  // namespace slipline
