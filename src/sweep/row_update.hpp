#pragma once

#include <memory>

#include "sweep/flux_scheme.hpp"
#include "time/solver.hpp"

namespace slipline {

/// A method as the sweep sees it: it writes the rows of a stage's result, from the bottom up. It
/// reads no row of the input once that row's result is written, so the two may share storage.
class RowUpdate {
 public:
  virtual ~RowUpdate() = default;

  virtual void start(const Stage& stage, const Box& strip) = 0;
  /// Reads all that row j needs.
  virtual void prepare(int j) = 0;
  /// Writes the strip's cells of row j, and no others.
  virtual void write(int j) = 0;
};

/// The update by the flux differences of `scheme`, for the first `variables` variables. A stage
/// whose weight is 0 gets dt times the time derivative alone.
std::unique_ptr<RowUpdate> make_flux_update(const Grid& grid, std::unique_ptr<FluxScheme> scheme,
                                            int variables);

}  // namespace slipline
