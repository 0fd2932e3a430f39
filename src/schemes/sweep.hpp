#pragma once

#include <functional>
#include <memory>

#include "schemes/row_update.hpp"

namespace slipline {

/// Applies a Stage in one pass over the state, strip by strip and row by row. It holds no array
/// larger than a row or a column.
class Sweep {
 public:
  /// Sees some cells of a row while they are in cache.
  using Visit = std::function<void(Span cells)>;

  /// `update` advances the first `variables` variables of a state.
  Sweep(const Grid& grid, std::unique_ptr<RowUpdate> update, int variables);

  /// The ghost cells of `stage.in` must be filled. `before` comes just before a piece of the result
  /// is written, and `after` just after.
  void run(const Stage& stage, const Visit& after, const Visit& before = {});

 private:
  void sweep_strip(const Stage& stage, Range columns, const Visit& after, const Visit& before);
  /// Swaps the columns of row j that end at `end`, as far as a scheme reaches, with `held`.
  void swap_seam(Field& field, int end, int j, double* held) const;

  const Grid& grid_;
  std::unique_ptr<RowUpdate> update_;
  int variables_;
  std::vector<double> seam_;  ///< new values that wait for the next strip to read the old ones
};

}  // namespace slipline
