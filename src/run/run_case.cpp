#include "run/run_case.hpp"

#include <cstdio>

#include "core/error.hpp"
#include "core/runtime.hpp"
#include "output/files.hpp"
#include "output/history.hpp"
#include "output/progress.hpp"
#include "output/snapshots.hpp"
#include "run/errors.hpp"

namespace slipline {
namespace {

Summary summarise(Simulation& simulation, const Stopwatch& watch) {
  const Communicator& comm = simulation.grid().comm();
  Summary summary;
  summary.title = simulation.problem().title;
  summary.steps = simulation.frame().step;
  summary.time = simulation.frame().time;
  summary.cells = simulation.problem().mesh.cells();
  summary.ranks = comm.size();
  summary.seconds = simulation.profile().seconds();
  comm.reduce(summary.seconds, MPI_MAX);
  summary.total_seconds = comm.reduce(watch.seconds(), MPI_MAX);
  summary.peak_memory_bytes = comm.reduce(peak_memory_bytes(), MPI_SUM);
  return summary;
}

void print_opening(const Simulation& simulation) {
  const Case& problem = simulation.problem();
  const PerAxis<int> ranks = simulation.grid().ranks();
  fmt::print("{}: {} cells on {}, to t = {:.6g}\n", problem.title, problem.mesh.describe(),
             ranks.x * ranks.y == 1 ? "1 rank" : fmt::format("{} x {} ranks", ranks.x, ranks.y),
             problem.time.end);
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

void print_notices(const Communicator& comm, const Names& notices) {
  if (!comm.is_root()) return;
  for (const std::string& notice : notices) fmt::print(stderr, "slipline: notice: {}\n", notice);
}

void report_unused_petsc_options(const Communicator& comm) {
  if (const Names unused = unused_petsc_options(); !unused.empty()) {
    print_notices(comm, {"nothing used the PETSc option " + join(unused)});
  }
}

Summary run_case(const Communicator& comm, Case problem, const RunOptions& options) {
  const Stopwatch watch;
  const std::filesystem::path path =
      options.folder.empty() ? std::filesystem::path("out") / problem.name : options.folder;
  // The folder is touched only once the case is known to start.
  Simulation simulation(comm, std::move(problem));
  const Case& setup = simulation.problem();
  const OutputFolder folder(comm, path, options.earlier);
  folder.clear();

  print_notices(comm, setup.notices);
  report_unused_petsc_options(comm);
  const bool talks = comm.is_root() && !options.quiet;
  if (talks) print_opening(simulation);
  simulation.attach(std::make_unique<History>(comm, path / "history.csv", simulation.solver()));
  simulation.attach(
      std::make_unique<Snapshots>(simulation.grid(), path, setup.output.fields, setup.resolved));
  if (talks) simulation.attach(std::make_unique<Progress>(setup.time.end, setup.mesh.cells()));

  Status status = Status::failed;
  std::vector<FieldError> errors;
  std::optional<Error> failure;
  try {
    status = simulation.run();
    errors = measure_errors(simulation);
  } catch (const Error& error) {
    failure = error;
  }
  Summary summary = summarise(simulation, watch);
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
  return summary;
}

}  // namespace slipline
