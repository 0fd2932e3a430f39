#include "app/run/run_output.hpp"

#include "app/run/errors.hpp"
#include "app/run/resume.hpp"
#include "base/error.hpp"
#include "base/libraries.hpp"
#include "io/insitu/catalyst.hpp"
#include "io/output/average_file.hpp"
#include "io/output/checkpoints.hpp"
#include "io/output/files.hpp"
#include "io/output/history.hpp"
#include "io/output/snapshots.hpp"

namespace slipline {
namespace {

Summary summarise(TimeLoop& loop, const Stopwatch& watch) {
  const Communicator& comm = loop.grid().comm();
  Summary summary;
  summary.title = loop.problem().title;
  summary.resolved_case = loop.problem().resolved;
  summary.steps = loop.frame().step;
  summary.time = loop.frame().time;
  summary.repairs = loop.frame().repairs;
  summary.retakes = loop.frame().retakes;
  summary.notices = loop.problem().notices;
  summary.notices.insert(summary.notices.end(), loop.frame().notices.begin(),
                         loop.frame().notices.end());
  summary.cells = loop.problem().mesh.cells();
  if (const Frame& frame = loop.frame(); frame.step > 0) {
    summary.swept_fraction =
        frame.swept / (static_cast<double>(summary.cells) * static_cast<double>(frame.step));
    if (frame.swept > 0) summary.imbalance = frame.occupied / frame.swept;
  }
  summary.ranks = loop.grid().ranks();
  summary.least_seconds = summary.seconds = loop.profile().seconds();
  comm.reduce(summary.seconds, MPI_MAX);
  comm.reduce(summary.least_seconds, MPI_MIN);
  summary.total_seconds = comm.reduce(watch.seconds(), MPI_MAX) + loop.profile().carried_over();
  summary.peak_memory_bytes = comm.reduce(peak_memory_bytes(), MPI_SUM);
  return summary;
}

void attach_output(TimeLoop& loop, const OutputFolder& folder, bool resumed) {
  const Communicator& comm = loop.grid().comm();
  const Problem& problem = loop.problem();
  const Frame& start = loop.frame();
  const HistoryColumns columns(loop.reductions(), names_of(problem.measures));
  std::unique_ptr<Catalyst> catalyst;
  if (const CatalystOptions& insitu = problem.catalyst; !insitu.scripts.empty()) {
    Names fields = problem.entry.all_fields();
    for (const Names& more :
         {problem.output.fields, insitu.fields, problem.mesh.cuts ? Names{"solid"} : Names{}}) {
      for (const std::string& name : more) {
        if (!contains(fields, name)) fields.push_back(name);
      }
    }
    catalyst = std::make_unique<Catalyst>(
        loop.grid(),
        Catalyst::Options{
            insitu.scripts, insitu.every_steps, fields, insitu.fields, columns,
            std::filesystem::absolute(folder.path() / "catalyst"),
            [&loop](const ParameterValues& changes) { loop.set_parameters(changes); }},
        start, loop.profile());
  }
  const std::filesystem::path average = folder.path() / average_name;
  comm.on_root([&] {
    std::error_code ignored;
    if (problem.output.averaged.empty() || !std::filesystem::exists(average, ignored) ||
        is_average_file(average))
      return;
    throw bad_input(
        "output.average: {} is not a run's, and would be lost; move it, or choose another folder "
        "with -o",
        average.string());
  });
  if (resumed) {
    folder.clear_after(start.step, start.outputs);
  } else {
    comm.on_root([&] {
      if (!folder.owns(problem.initial_file)) return;
      throw bad_input(
          "initial.file: {} would be lost with the earlier run; choose another folder with -o",
          problem.initial_file.string());
    });
    folder.clear();
  }

  auto history =
      std::make_unique<History>(comm, folder.path() / "history.csv", columns,
                                problem.output.history_every, resumed ? &start : nullptr);
  auto snapshots = std::make_unique<Snapshots>(loop.grid(), folder.path(), problem.output.fields,
                                               problem.resolved, problem.output.precision);
  if (resumed) snapshots->resume(start);
  auto checkpoints = std::make_unique<Checkpoints>(
      folder, problem.checkpoint.every_steps, problem.checkpoint.every_seconds,
      [&loop, rows = history.get()](const std::filesystem::path& file) {
        rows->sync();
        loop.write_checkpoint(file);
      });
  const double checkpoint_bytes = 8.0 * static_cast<double>(problem.mesh.cells()) *
                                  loop.solver().state_size *
                                  (1 + 2 * integrator_entry(problem.time.integrator).lookback);
  loop.attach(std::move(history));
  loop.attach(std::move(snapshots));
  if (!problem.output.averaged.empty())
    loop.attach(std::make_unique<AverageFile>([&loop, average] { loop.write_average(average); }));
  if (catalyst) loop.attach(std::move(catalyst), Phase::insitu);
  if (problem.checkpoint.enabled) loop.attach(std::move(checkpoints));
  loop.attach(std::make_unique<StopWatcher>(problem.time.wall_limit,
                                            problem.checkpoint.enabled ? checkpoint_bytes : 0));
}

}  // namespace

RunOutput::RunOutput(const Communicator& comm, Problem& problem, const RunOptions& options)
    : path_(options.folder.empty() ? std::filesystem::path("out") / problem.name : options.folder),
      earlier_(options.earlier) {
  check_catalyst(comm, problem.catalyst.scripts);
  if (earlier_ != Earlier::resume) return;
  const OutputFolder& folder = folder_.emplace(comm, path_, earlier_);
  checkpoint_ = newest_whole_checkpoint(comm, folder, problem.notices);
  has_finished_ = checkpoint_.empty() && slipline::has_finished(comm, folder, problem);
}

void RunOutput::attach_to(TimeLoop& loop) {
  const Communicator& comm = loop.grid().comm();
  attach_output(loop, folder_ ? *folder_ : folder_.emplace(comm, path_, earlier_),
                !checkpoint_.empty());
  mark_.emplace(comm, path_, loop.problem().resolved, loop.grid().ranks());
}

void RunOutput::note_failure(const TimeLoop& loop, const Error& error) {
  failure_ = error.what();
  failed_step_ = loop.frame().step;
}

void RunOutput::step(TimeLoop& loop) {
  try {
    loop.observed_step();
  } catch (const Error& error) {
    note_failure(loop, error);
    throw;
  }
}

Summary RunOutput::run(TimeLoop& loop, double until) {
  Status status = Status::failed;
  std::vector<FieldError> errors;
  std::optional<Error> failure;
  try {
    status = loop.run(until);
    errors = measure_errors(loop);
  } catch (const Error& error) {
    failure = error;
    note_failure(loop, error);
  }
  Summary summary = summarise(loop, watch_);
  const bool has_failed = failed_step_ == loop.frame().step;
  summary.status = has_failed ? Status::failed : status;
  summary.message = has_failed ? failure_ : "";
  summary.errors = std::move(errors);
  try {
    loop.grid().comm().on_root([&] { write_whole(path_ / "summary.json", summary.to_json()); });
  } catch (const Error&) {
    if (!failure) throw;
  }
  if (failure) throw Error(*failure);
  return summary;
}

}  // namespace slipline
