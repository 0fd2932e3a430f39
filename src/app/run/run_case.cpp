#include "app/run/run_case.hpp"

#include <cstdio>

#include "app/run/run_output.hpp"
#include "base/libraries.hpp"
#include "io/output/notices.hpp"
#include "io/output/progress.hpp"
#include "io/output/stop_request.hpp"

namespace slipline {
namespace {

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
  RunOutput output(comm, problem, options);
  if (output.has_finished()) {
    comm.notify({fmt::format("this case has already finished in {}, which is left as it is",
                             output.path().string())});
    return Status::finished;
  }
  TimeLoop loop(comm, std::move(problem), output.checkpoint());
  loop.attach(std::make_unique<NoticePrinter>(comm));
  output.attach_to(loop);
  if (options.should_stop) loop.attach(std::make_unique<StopRequest>(options.should_stop));

  const Problem& setup = loop.problem();
  comm.notify(setup.notices);
  report_unused_petsc_options(comm);
  const bool talks = comm.is_root() && !options.quiet;
  if (talks) {
    print_opening(loop, output.checkpoint());
    loop.attach(std::make_unique<Progress>(setup.time.end, setup.mesh.cells()));
  }
  const Summary summary = output.run(loop);
  if (talks) print_closing(summary, output.path());
  return summary.status;
}

}  // namespace slipline
