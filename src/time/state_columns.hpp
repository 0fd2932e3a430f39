#pragma once

#include <slipline/detail/statistics.hpp>
#include "time/reductions.hpp"

namespace slipline {

/// The columns that every history has: the integral of each conserved variable, then the extrema
/// of each primitive one.
class StateColumns {
 public:
  StateColumns(const std::vector<Variable>& variables, Reductions& reductions) {
    for (const Variable& variable : variables) {
      totals_.push_back(reductions.add(Combine::sum, variable.conserved));
    }
    for (const Variable& variable : variables) {
      lowest_.push_back(reductions.add(Combine::min, variable.primitive + std::string("_min")));
      highest_.push_back(reductions.add(Combine::max, variable.primitive + std::string("_max")));
    }
  }

  void add(const CellStatistics& statistics, Report& report) const {
    for (std::size_t v = 0; v < totals_.size(); ++v) {
      report.add(totals_[v], sum_of_lanes(statistics.totals[v].value()));
      report.add(lowest_[v], std::ranges::min(lanes_of(statistics.lowest[v])));
      report.add(highest_[v], max_of_lanes(statistics.highest[v]));
    }
  }

 private:
  std::vector<Slot> totals_;
  std::vector<Slot> lowest_;
  std::vector<Slot> highest_;
};

}  // namespace slipline
