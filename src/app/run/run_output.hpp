#pragma once

#include "app/run/time_loop.hpp"
#include "io/output/folder.hpp"
#include "io/output/run_record.hpp"

namespace slipline {

/// The output folder of a run, and all that is written there. Every call is collective.
class RunOutput {
 public:
  /// Finds what there is to resume. The folder is changed only by `attach_to`, once the case is
  /// known to start.
  RunOutput(const Communicator& comm, Problem& problem, const RunOptions& options);

  const std::filesystem::path& path() const { return path_; }
  /// To resume from; empty for a new start.
  const std::filesystem::path& checkpoint() const { return checkpoint_; }
  /// Whether the folder holds the whole run already, and no checkpoint.
  bool has_finished() const { return has_finished_; }

  /// Clears the folder of what this run will write, and attaches the observers that write it.
  void attach_to(TimeLoop& loop);
  /// As TimeLoop::run, and then writes summary.json. A failure is recorded there, then thrown.
  Summary run(TimeLoop& loop, double until = infinity);
  /// As TimeLoop::observed_step.
  void step(TimeLoop& loop);

 private:
  void note_failure(const TimeLoop& loop, const Error& error);

  Stopwatch watch_;
  std::filesystem::path path_;
  Earlier earlier_;
  std::optional<OutputFolder> folder_;
  std::optional<RunningMark> mark_;
  std::filesystem::path checkpoint_;
  bool has_finished_ = false;
  std::string failure_;  ///< the summary keeps it until the run has got past failed_step_
  std::int64_t failed_step_ = -1;
};

}  // namespace slipline
