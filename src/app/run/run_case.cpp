#include "app/run/run_case.hpp"

#include <cstdio>

#include "app/run/errors.hpp"
#include "app/run/resume.hpp"
#include "base/error.hpp"
#include "base/libraries.hpp"
#include "io/insitu/catalyst.hpp"
#include "io/output/average_file.hpp"
#include "io/output/checkpoints.hpp"
#include "io/output/files.hpp"
#include "io/output/history.hpp"
#include "io/output/notices.hpp"
#include "io/output/progress.hpp"
#include "io/output/run_record.hpp"
#include "io/output/snapshots.hpp"
#include "io/output/stop_request.hpp"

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

/// Clears the folder of what this run will write, and attaches the observers that write it.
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
        Catalyst::Options{insitu.scripts, insitu.every_steps, fields, insitu.fields, columns,
                          std::filesystem::absolute(folder.path() / "catalyst")},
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
  if (resumed) snapshots->adopt_earlier(start.outputs);
  auto checkpoints = std::make_unique<Checkpoints>(
      folder, problem.checkpoint.every_steps, problem.checkpoint.every_seconds,
      [&loop, rows = history.get()](const std::filesystem::path& file) {
        rows->sync();
        loop.write_checkpoint(file);
      });
  const double checkpoint_bytes = 8.0 * static_cast<double>(problem.mesh.cells()) *
                                  loop.solver().state_size *
                                  (1 + 2 * integrator_entry(problem.time.integrator).lookback);
  loop.attach(std::make_unique<NoticePrinter>(comm));
  loop.attach(std::move(history));
  loop.attach(std::move(snapshots));
  if (!problem.output.averaged.empty())
    loop.attach(std::make_unique<AverageFile>([&loop, average] { loop.write_average(average); }));
  if (catalyst) loop.attach(std::move(catalyst), Phase::insitu);
  if (problem.checkpoint.enabled) loop.attach(std::move(checkpoints));
  loop.attach(std::make_unique<StopWatcher>(problem.time.wall_limit,
                                            problem.checkpoint.enabled ? checkpoint_bytes : 0));
}

void print_opening(const TimeLoop& loop, const std::filesystem::path& checkpoint) {
  const Problem& problem = loop.problem();
  const PerAxis<int> ranks = loop.grid().ranks();
  fmt::print("{}: {} cells on {}, to t = {:.6g}\n", problem.title, problem.mesh.describe(),
             ranks.x * ranks.y == 1 ? "1 rank" : fmt::format("{} x {} ranks", ranks.x, ranks.y),
             problem.time.end);
  if (!checkpoint.empty()) {
    fmt::print("resuming from {} at t = {:.6g}\n", checkpoint.string(), loop.frame().time);
  }
  std::fflush(stdout);
}

void print_closing(const Summary& summary, const std::filesystem::path& folder) {
  for (const FieldError& error : summary.errors) {
    fmt::print("error in {:<4} L1 {:.4e}  L2 {:.4e}  max {:.4e}\n", error.name + ":", error.l1,
               error.l2, error.max);
  }
  fmt::print("{} at t = {:.6g} after {} steps and {:.2f} s; the output is in {}\n",
             name(summary.status), summary.time, summary.steps, summary.total_seconds,
             folder.string());
}

}  // namespace

void report_unused_petsc_options(const Communicator& comm) {
  if (const Names unused = unused_petsc_options(); !unused.empty()) {
    comm.notify({"nothing used the PETSc option " + join(unused)});
  }
}

Status run_case(const Communicator& comm, Problem problem, const RunOptions& options) {
  const Stopwatch watch;
  const std::filesystem::path path =
      options.folder.empty() ? std::filesystem::path("out") / problem.name : options.folder;
  check_catalyst(comm, problem.catalyst.scripts);
  // The folder is changed only once the case is known to start.
  std::optional<OutputFolder> folder;
  std::filesystem::path checkpoint;
  if (options.earlier == Earlier::resume) {
    checkpoint =
        newest_whole_checkpoint(comm, folder.emplace(comm, path, options.earlier), problem.notices);
    if (checkpoint.empty() && has_finished(comm, *folder, problem)) {
      comm.notify({fmt::format("this case has already finished in {}, which is left as it is",
                               path.string())});
      return Status::finished;
    }
  }
  TimeLoop loop(comm, std::move(problem), checkpoint);
  if (!folder) folder.emplace(comm, path, options.earlier);
  attach_output(loop, *folder, !checkpoint.empty());
  if (options.should_stop) loop.attach(std::make_unique<StopRequest>(options.should_stop));

  const Problem& setup = loop.problem();
  const RunningMark mark(comm, path, setup.resolved, loop.grid().ranks());
  comm.notify(setup.notices);
  report_unused_petsc_options(comm);
  const bool talks = comm.is_root() && !options.quiet;
  if (talks) {
    print_opening(loop, checkpoint);
    loop.attach(std::make_unique<Progress>(setup.time.end, setup.mesh.cells()));
  }

  Status status = Status::failed;
  std::vector<FieldError> errors;
  std::optional<Error> failure;
  try {
    status = loop.run();
    errors = measure_errors(loop);
  } catch (const Error& error) {
    failure = error;
  }
  Summary summary = summarise(loop, watch);
  summary.status = failure ? Status::failed : status;
  summary.message = failure ? failure->what() : "";
  summary.errors = std::move(errors);
  try {
    comm.on_root([&] { write_whole(path / "summary.json", summary.to_json()); });
  } catch (const Error&) {
    if (!failure) throw;
  }
  if (failure) throw Error(*failure);
  if (talks) print_closing(summary, path);
  return summary.status;
}

}  // namespace slipline
