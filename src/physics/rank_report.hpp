#pragma once

#include <string>

#include <slipline/detail/system.hpp>
#include "base/error.hpp"
#include "base/reductions.hpp"
#include "expr/cell_evaluator.hpp"
#include "mesh/field.hpp"

namespace slipline {

/// This rank's Report, with the story of its first failure.
struct RankReport : Report {
  explicit RankReport(const Report& blank = {}) : Report(blank) {}

  std::string failure;
  int stages = 0;            ///< begun so far
  int sweeps = 0;            ///< the stages that swept the block
  double skipped_cells = 0;  ///< summed over the sweeps

  /// Records a failure of the current stage, unless an earlier one is known. `place` orders the
  /// failures of one stage, and is below 2^48.
  void fail(double place, const std::string& message);
  /// Records the fault of an expression, if there is one. A shorter step can cure only a fault that
  /// is `of_the_state`, so only such a fault is a failure in a cell.
  void fail(const std::optional<Fault>& fault, bool of_the_state) {
    if (fault) fail(of_the_state ? fault->place : 0, fault->story);
  }
  /// Records a failure in the first inadmissible cell of `span` in `field`.
  void fail_in_row(const Grid& grid, const System& system, const Field& field, Span span);

  /// As Report::add, with the story of an earlier failure.
  void include(const RankReport& part) {
    if (part[first_failure] < (*this)[first_failure]) failure = part.failure;
    add(part);
  }

  /// Runs `work`, and records an Error from it as a failure ahead of any cell's.
  template <class Work>
  void watch(Work work) {
    try {
      work();
    } catch (const Error& error) {
      fail(0, error.what());
    }
  }
};

bool failed_in_a_cell(const Report& report);

/// Collective. The story of the first failure in `global`, from the rank that saw it.
std::string failure_story(const Communicator& comm, const RankReport& local, const Report& global);

}  // namespace slipline
