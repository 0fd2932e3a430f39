#pragma once

#include "numerics/sweep/flux_scheme.hpp"
#include "numerics/time/solver.hpp"

namespace slipline {

/// A method as a solver sees it: it writes the rows of a stage's result, from the bottom up. It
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

}  // namespace slipline
