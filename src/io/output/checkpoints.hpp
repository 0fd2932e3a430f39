#pragma once

#include "base/profile.hpp"
#include "io/output/folder.hpp"
#include "io/output/observer.hpp"

namespace slipline {

/// Decides when to write a checkpoint, and keeps the newest two. Must be the last output observer:
/// a checkpoint stands for a Frame whose output is all on disk, unless the run failed there.
class Checkpoints final : public Observer {
 public:
  /// Collective: writes the present state to a file.
  using Write = std::function<void(const std::filesystem::path&)>;

  Checkpoints(const OutputFolder& folder, std::optional<std::int64_t> every_steps,
              std::optional<double> every_seconds, Write write);

  void observe(const Frame& frame) override;
  void request(Requests& requests) override;
  void finish(const Frame& frame) override;

 private:
  void save(const Frame& frame);

  const OutputFolder& folder_;
  std::optional<std::int64_t> every_steps_;
  std::optional<double> every_seconds_;
  Write write_;
  std::int64_t saved_edits_ = 0;
  Stopwatch since_saved_;
  std::optional<std::int64_t> latest_step_;  ///< the last step observed
  std::optional<std::int64_t> unsaved_step_;
};

/// Asks to stop on a signal, or in time to write a checkpoint before the wall-clock limit.
class StopWatcher final : public Observer {
 public:
  /// `checkpoint_bytes` gives a first guess of the time that a checkpoint takes.
  StopWatcher(std::optional<double> wall_limit, double checkpoint_bytes);

  void observe(const Frame& /*frame*/) override {}
  void request(Requests& requests) override;

 private:
  std::optional<double> wall_limit_;
  double checkpoint_seconds_;
  double longest_lap_ = 0;  ///< a step with its output
  Stopwatch lap_;
};

}  // namespace slipline
