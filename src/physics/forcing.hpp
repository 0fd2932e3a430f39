#pragma once

#include <optional>
#include <string>

#include "expr/cell_formula.hpp"
#include "mesh/sampling.hpp"

namespace slipline {

/// Given data that change with time and drive the flow, such as a source or the values on a side.
/// The control of the step samples each Forcing, to keep the step short enough to resolve it.
struct Forcing {
  /// The name of one variable in a checkpoint.
  struct Label {
    std::string name;
    std::string former{};  ///< in checkpoints of release 0.2.0, if that differs
  };

  std::string name;  ///< as in the case file
  std::vector<Label> labels;
  bool is_a_rate;  ///< the errors of a rate add up over the run, and those of a state do not
  /// This rank's points, by global index. The points of a side are one row, along the side.
  Box points;
  std::int64_t all_points;  ///< on all ranks

  /// The values at time t in row j of `points`, counted from 0. The call is cheap at the start and
  /// the end of a step, where the solver needs the same values.
  std::function<ConstRow(int j, double t)> row;
  /// The values at time t, at points that are moved by `shift` cell widths.
  std::function<CellFunction(double t, PerAxis<double> shift)> at;
  bool has_cheap_rows = false;  ///< at any time

  int variables() const { return static_cast<int>(labels.size()); }
};

/// Forcing::row for one row of `points`, from Forcing::at.
decltype(Forcing::row) row_from(decltype(Forcing::at) at, int variables, int points);

/// The labels "0", "1" and so on.
std::vector<Forcing::Label> numbered_labels(int count);

/// The given data in `formula` that change with time, if there are any: the results, or the
/// given_parts of a formula that reads fields. `numbers` label the results; by default, 0 on.
std::optional<Forcing> forcing_of(const Grid& grid, std::string name, const CellFormula& formula,
                                  const std::vector<int>& numbers = {});

}  // namespace slipline
