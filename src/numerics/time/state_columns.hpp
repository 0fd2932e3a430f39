#pragma once

#include <slipline/detail/statistics.hpp>
#include "base/reductions.hpp"
#include "numerics/time/variable_sizes.hpp"

namespace slipline {

/// The columns that every history has: the integral of each conserved variable, then the extrema
/// of each primitive one.
class StateColumns {
 public:
  StateColumns(const std::vector<Variable>& variables, Reductions& reductions)
      : variables_(variables) {
    for (const Variable& variable : variables) {
      totals_.push_back(reductions.add(
          Combine::sum, variable.role != Role::coefficient ? variable.conserved : ""));
    }
    for (const Variable& variable : variables) {
      const std::string name = variable.primitive;
      const bool changes = variable.role != Role::coefficient || name != variable.conserved;
      lowest_.push_back(reductions.add(Combine::min, changes ? name + "_min" : ""));
      highest_.push_back(reductions.add(Combine::max, changes ? name + "_max" : ""));
    }
  }

  /// Adding 0 turns -0 into 0: which of the two an extremum finds depends on the order of the
  /// cells.
  void add(const CellStatistics& statistics, Report& report) const {
    for (std::size_t v = 0; v < totals_.size(); ++v) {
      report.add(totals_[v], total_of_lanes(statistics.variables[v].total));
      report.add(lowest_[v], std::ranges::min(lanes_of(statistics.variables[v].lowest)) + 0.0);
      report.add(highest_[v], max_of_lanes(statistics.variables[v].highest) + 0.0);
    }
  }

  std::vector<Extent> extents(const Report& report) const {
    std::vector<Extent> found;
    for (std::size_t v = 0; v < variables_.size(); ++v)
      found.push_back({variables_[v], report[lowest_[v]], report[highest_[v]]});
    return found;
  }

 private:
  std::vector<Variable> variables_;
  std::vector<Slot> totals_;
  std::vector<Slot> lowest_;
  std::vector<Slot> highest_;
};

}  // namespace slipline
