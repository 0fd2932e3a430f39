#pragma once

#include <string>

#include "mesh/sampling.hpp"

namespace slipline {

/// Given data that change with time and drive the flow: a source, or a side of the domain.
struct Driver {
  std::string name;  ///< as in the case file
  int variables;
  bool is_a_rate;  ///< so that its errors add up over the run, as those of a state do not
  /// This rank's points, by global index. Those of a side are one row, along the side.
  Box points;
  std::int64_t all_points;  ///< on all ranks

  /// The values at time t in row j of `points`, counted from 0. It is cheap at the start and the
  /// end of a step, where the solver needs them too.
  std::function<ConstRow(int j, double t)> row;
  /// The values at time t, at points that are moved by `shift` cell widths.
  std::function<CellFunction(double t, PerAxis<double> shift)> at;
  bool has_cheap_rows = false;  ///< at any time
  /// By which a checkpoint knows each variable, unless that is by its index.
  std::vector<int> numbers{};
};

}  // namespace slipline
