#include "io/insitu/catalyst.hpp"

#include <nlohmann/json.hpp>
#include <utility>

#include "base/error.hpp"
#include "base/installation.hpp"
#include "base/signals.hpp"
#include "io/insitu/loading.hpp"
#include "io/output/files.hpp"

namespace slipline {
namespace {

namespace fs = std::filesystem;

/// How long a rank whose script failed waits for the others, which may be writing extracts.
constexpr double seconds_to_load = 10;
constexpr double seconds_to_execute = 600;

/// The process's working directory, while this lives.
class WorkingDirectory {
 public:
  explicit WorkingDirectory(const fs::path& folder) {
    make_writable_folder(folder);
    fs::current_path(folder);
  }
  ~WorkingDirectory() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
  }
  WorkingDirectory(const WorkingDirectory&) = delete;
  WorkingDirectory& operator=(const WorkingDirectory&) = delete;

 private:
  fs::path before_ = fs::current_path();
};

}  // namespace

void check_catalyst(const Communicator& comm, const std::vector<fs::path>& scripts) {
  comm.on_root([&] {
    if (!scripts.empty()) insitu::Libraries::check_offered();
    for (const fs::path& script : scripts) {
      std::error_code ignored;
      if (fs::exists(script, ignored)) continue;
      const Names shipped = shipped_names("catalyst", ".py");
      throw bad_input("catalyst.scripts: {} does not exist{} (the shipped scripts: {})",
                      script.string(), suggestion(script.stem().string(), shipped), join(shipped));
    }
  });
}

Catalyst::Catalyst(const Grid& grid, Options options, const Frame& start, Profile& profile)
    : comm_(grid.comm()),
      options_(std::move(options)),
      channels_(grid, options_.fields, options_.columns, profile),
      backend_ranks_(comm_, 0),
      reported_(options_.scripts.size()) {
  const Profile::Scope timed(profile, Phase::setup);
  const KeepStopSignals keep;  // Python resets the signal handlers
  const std::string choice = comm_.from_root(insitu::Libraries::choose);
  std::optional<insitu::Libraries> libraries;
  comm_.agree([&] { libraries.emplace(choice); });
  comm_.agree_within(seconds_to_load, [&] {
    backend_ = libraries->start(
        {backend_ranks_, {options_.scripts.begin(), options_.scripts.end()}, options_.drawn});
  });
  is_gathered_ = comm_.reduce(backend_->sees_all_ranks() ? 0 : 1, MPI_MAX) > 0;
  Names notices = libraries->notices();
  if (is_gathered_)
    notices.emplace_back("this ParaView has no MPI, so rank 0 runs the scripts on the whole grid");
  for (const std::string& notice : notices) comm_.notify({"catalyst: " + notice});

  hand_over(start);
  for (std::size_t script = 0; script < options_.scripts.size(); ++script) {
    call(script, seconds_to_load,
         fmt::format("catalyst.scripts: {} did not load", options_.scripts[script].string()), [&] {
           return backend_->load(script, {start.step, start.time});
         });
  }
}

void Catalyst::observe(const Frame& frame) {
  if (!frame.passes_multiple_of(options_.every_steps) && !frame.is_last) return;
  const insitu::StepAndTime now{frame.step, frame.time};
  for (std::size_t script = 0; script < options_.scripts.size(); ++script) {
    // A trigger that reads a clock or a file may fire on some ranks only.
    const bool wants = runs_scripts() && backend_->wants_data(script, now);
    if (comm_.reduce(wants ? 1 : 0, MPI_MAX) == 0) continue;
    hand_over(frame);
    call_and_go_on(script, frame, [&] { return backend_->execute(script, now); });
  }
  if (handed_step_ == frame.step) set_parameters();
}

void Catalyst::set_parameters() {
  const std::string text = comm_.from_root([&] { return nlohmann::json(changes_).dump(); });
  changes_.clear();
  const auto changes = nlohmann::json::parse(text).get<ParameterValues>();
  if (changes.empty()) return;
  try {
    options_.set_parameters(changes);
  } catch (const Error& error) {
    throw Error(error.status(), fmt::format("catalyst: {}", error.what()));
  }
}

void Catalyst::finish(const Frame& frame) {
  if (!frame.has_failed) hand_over(frame);
  for (std::size_t script = 0; script < options_.scripts.size(); ++script)
    call_and_go_on(script, frame, [&] { return backend_->finalize(script); });
}

void Catalyst::hand_over(const Frame& frame) {
  if (handed_step_ == frame.step) return;
  insitu::Channels channels = channels_.read(frame, is_gathered_);
  handed_step_ = frame.step;
  if (runs_scripts()) backend_->set_channels(std::move(channels));
}

void Catalyst::call(std::size_t script, double seconds, const std::string& failed,
                    const Work& work) {
  insitu::Outcome outcome;
  std::optional<Error> failure;
  try {
    comm_.agree_within(seconds, [&] {
      if (runs_scripts()) outcome = work();
      if (!outcome.failure.empty()) throw bad_input("{}: {}", failed, outcome.failure);
    });
  } catch (const Error& error) {
    failure = error;
  }
  for (const auto& [parameter, value] : outcome.changes) changes_[parameter] = value;
  const std::string name = options_.scripts[script].string();
  for (const std::string& notice : outcome.notices)
    comm_.notify({fmt::format("catalyst: {}: {}", name, notice)});
  if (!stops_ && comm_.reduce(outcome.stop ? 1 : 0, MPI_MAX) > 0) {
    stops_ = true;
    const std::string reason =
        comm_.from_first(outcome.stop.has_value(), outcome.stop.value_or(""));
    comm_.notify(
        {fmt::format("catalyst: {} stops the run{}{}", name, reason.empty() ? "" : ": ", reason)});
  }
  if (failure) throw Error(*failure);
}

void Catalyst::call_and_go_on(std::size_t script, const Frame& frame, const Work& work) {
  std::optional<WorkingDirectory> inside;
  comm_.agree([&] { inside.emplace(options_.folder); });
  try {
    call(script, seconds_to_execute,
         fmt::format("catalyst: {} failed at step {}", options_.scripts[script].string(),
                     frame.step),
         work);
  } catch (const Error& error) {
    if (reported_[script]) return;
    reported_[script] = true;
    comm_.notify({fmt::format("{}; the run goes on", error.what())});
  }
}

}  // namespace slipline
