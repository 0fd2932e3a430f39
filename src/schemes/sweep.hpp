#pragma once

#include <functional>
#include <memory>

#include "schemes/flux_scheme.hpp"
#include "time/solver.hpp"

namespace slipline {

/// Applies a Stage of a method in conservation form in one pass over the state, strip by strip and
/// row by row. It holds no array larger than a row or a column.
class Sweep {
 public:
  /// Sees each piece of the result while it is in cache: `n` cells from local cell (i, j) on.
  using Inspect = std::function<void(ConstRow cells, int i, int j, int n)>;

  /// `scheme` gives the fluxes of the first `variables` variables of a state.
  Sweep(const Grid& grid, std::unique_ptr<FluxScheme> scheme, int variables);

  /// The ghost cells of `stage.in` must be filled.
  void run(const Stage& stage, const Inspect& inspect);

  /// Sets `rate` to the time derivative of `state`, whose ghost cells must be filled.
  void differentiate(Field& state, Field& rate);

  enum class Result { derivative, euler_step, combination };

 private:
  void sweep(const Stage& stage, Result result, const Inspect& inspect);
  void sweep_strip(const Stage& stage, Result result, Range columns, const Inspect& inspect);
  /// Swaps the columns of row j that end at `end`, as far as a scheme reaches, with `held`.
  void swap_seam(Field& field, int end, int j, double* held) const;

  const Grid& grid_;
  std::unique_ptr<FluxScheme> scheme_;
  int variables_;
  RowBuffer fluxes_;          ///< along x, and below and above a row
  std::vector<double> seam_;  ///< new values that wait for the next strip to read the old ones
};

}  // namespace slipline
