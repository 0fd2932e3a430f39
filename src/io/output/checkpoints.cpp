#include "io/output/checkpoints.hpp"

#include "base/signals.hpp"

namespace slipline {

Checkpoints::Checkpoints(const OutputFolder& folder, std::optional<std::int64_t> every_steps,
                         std::optional<double> every_seconds, Write write)
    : folder_(folder),
      every_steps_(every_steps),
      every_seconds_(every_seconds),
      write_(std::move(write)) {}

void Checkpoints::observe(const Frame& frame) {
  unsaved_step_ = latest_step_ = frame.step;
  const bool by_steps = every_steps_ && frame.step > 0 && frame.passes_multiple_of(*every_steps_);
  if (by_steps || frame.requests.checkpoint) save(frame);
}

void Checkpoints::request(Requests& requests) {
  if (every_seconds_ && since_saved_.seconds() >= *every_seconds_) requests.checkpoint = true;
}

void Checkpoints::finish(const Frame& frame) {
  // An observer before this one may have failed on an expression, which the user can mend.
  if (unsaved_step_ == frame.step || saved_edits_ != frame.edits ||
      (frame.has_failed && latest_step_ && latest_step_ != frame.step))
    save(frame);
}

void Checkpoints::save(const Frame& frame) {
  unsaved_step_.reset();
  saved_edits_ = frame.edits;
  write_(folder_.path() / checkpoint_name(frame.step));
  folder_.keep_newest_checkpoints(2);
  since_saved_ = {};
}

StopWatcher::StopWatcher(std::optional<double> wall_limit, double checkpoint_bytes)
    : wall_limit_(wall_limit), checkpoint_seconds_(checkpoint_bytes / 100e6) {}

void StopWatcher::request(Requests& requests) {
  if (stop_was_signalled()) requests.stop = true;
  if (!wall_limit_) return;
  longest_lap_ = max(longest_lap_, std::exchange(lap_, {}).seconds());
  // This step's output, one more step, the checkpoint, and the launcher's own start and end.
  const double reserve =
      3 * longest_lap_ + checkpoint_seconds_ + min(0.25 * *wall_limit_, 1 + 0.01 * *wall_limit_);
  if (seconds_since_launch() + reserve >= *wall_limit_) requests.stop = true;
}

}  // namespace slipline
