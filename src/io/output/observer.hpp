/// All that a run writes: snapshots, the history, checkpoints, the summary and the progress line.
///
/// At the start and after each step, the time loop shows a Frame to every Observer. The Frame has
/// the step's numbers, and reads a field by name on demand, so nothing here knows the method. An
/// observer may in turn ask for a stop or a checkpoint, through Requests. Fields go to HDF5 through
/// grid_file.hpp, and each such file gets its name only once it is whole. The OutputFolder keeps
/// other runs out.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/named_arrays.hpp"
#include "base/reductions.hpp"

namespace slipline {

/// What any one rank can ask of all, after the step in hand.
struct Requests {
  bool stop = false;
  bool checkpoint = false;
};

/// The numbers of `[parameters]`, by their names.
using ParameterValues = std::map<std::string, double>;

/// The solution after a step, or at the start.
struct Frame {
  std::int64_t step = 0;
  double time = 0;
  double dt = 0;                ///< of the step that led here
  std::optional<int> snapshot;  ///< the snapshot's number, at an output time
  int steps_taken = 1;          ///< since the Frame before: 2 for a staggered pair
  std::int64_t outputs = 0;     ///< output times so far, this one included
  std::int64_t repairs = 0;
  std::int64_t retakes = 0;
  double swept = 0;     ///< cell-steps that were computed, on all ranks
  double occupied = 0;  ///< `swept`, had every rank swept as many cells as the busiest
  /// From Steadiness::accept, if the case sets `time.steady`.
  double change_rate = infinity;
  bool is_last = false;     ///< whether the run is finished
  bool has_failed = false;  ///< whether a numerical failure has ended the run here
  Report report;
  ParameterValues parameters;
  std::int64_t edits = 0;  ///< how often a program has set fields or parameters
  Requests requests;
  std::vector<std::string> notices;  ///< what the steps so far have shown, for the user to know
  /// Collective: a named field on this rank's cells, row by row.
  std::function<void(std::string_view name, std::span<double> values)> read;
  /// Collective: the values of `[measure]`, in their order.
  std::function<std::vector<double>()> measures = [] { return std::vector<double>(); };

  /// Collective: as read_surfaces.
  std::function<NamedArrays()> surfaces = [] { return NamedArrays(); };

  /// Whether the steps that led here reached a multiple of `steps`. Step 0 does.
  bool passes_multiple_of(std::int64_t steps) const { return step % steps < steps_taken; }
};

/// Sees every Frame of the time loop, on every rank.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void observe(const Frame& frame) = 0;
  /// Asked before each step's reduction, which tells all ranks what any one has asked for.
  virtual void request(Requests& /*requests*/) {}
  /// Sees the last good Frame, however the run ended.
  virtual void finish(const Frame& /*frame*/) {}
};

}  // namespace slipline
