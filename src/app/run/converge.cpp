#include "app/run/converge.hpp"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <sstream>

#include "app/run/errors.hpp"
#include "app/run/run_case.hpp"
#include "base/error.hpp"
#include "io/case/comparison.hpp"
#include "io/output/convergence.hpp"
#include "io/output/files.hpp"
#include "io/output/notices.hpp"
#include "mesh/restriction.hpp"

namespace slipline {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// Beside the table: the resolved case that it is of.
constexpr const char* case_of_table = ".convergence.toml";

void refuse_to_replace_another_table(const std::filesystem::path& folder, const Problem& problem) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder / "convergence.csv", ignored)) return;
  std::ostringstream earlier;
  earlier << std::ifstream(folder / case_of_table).rdbuf();
  if (CaseText(problem.resolved).is_same_run(CaseText(earlier.str()))) return;
  throw bad_input(
      "{} is not known to be a table of this case; give --overwrite to replace it, or another "
      "folder with -o",
      (folder / "convergence.csv").string());
}

std::unique_ptr<TimeLoop> run_to_the_end(const Communicator& comm, Problem problem) {
  if (comm.is_root()) {
    fmt::print("running {} cells\n", problem.mesh.describe());
    std::fflush(stdout);
  }
  // Landing on output times would shorten steps by different amounts on each grid.
  problem.output.times = regular_times(infinity, problem.time.end);
  auto loop = std::make_unique<TimeLoop>(comm, std::move(problem));
  loop->attach(std::make_unique<NoticePrinter>(comm));
  if (loop->run() != Status::finished) {
    throw bad_input("time.max_steps: the run on {} cells stopped before time.end",
                    loop->problem().mesh.describe());
  }
  return loop;
}

std::vector<FieldError> errors_against(const TimeLoop& reference, const TimeLoop& loop) {
  const Problem& problem = loop.problem();
  std::vector<FieldError> errors;
  for (const std::string& name : problem.entry.fields) {
    std::vector<double> fine = reference.field(name);
    if (problem.mesh
            .cuts) {  // a cell counts only if it, and all that it is compared with, is whole
      const std::vector<double> solid = reference.field("solid");
      for (std::size_t k = 0; k < fine.size(); ++k) fine[k] = solid[k] > 0 ? no_value : fine[k];
    }
    const std::vector<double> expected =
        restrict_field(reference.grid(), fine, problem.mesh, problem.sampling);
    const auto cell = [&](int i, int j, double* value) {
      *value = problem.mesh.cuts && problem.mesh.cuts->cut({i, j}) != nullptr
                   ? no_value
                   : expected[std::ptrdiff_t{j} * problem.mesh.x.cells() + i];
    };
    errors.push_back(measure_errors(loop, {name}, cell).front());
  }
  return errors;
}

}  // namespace

void converge(const Communicator& comm, const std::function<Problem(const Names&)>& load,
              const ConvergenceOptions& options) {
  const std::vector<int>& cells = options.cells;
  if (cells.size() < 2 || std::ranges::adjacent_find(cells, std::greater_equal()) != cells.end()) {
    throw bad_input("--cells: expected two or more increasing counts, as in --cells 20,40,80");
  }
  const Problem base = load({});
  const bool exact = !base.exact.names.empty();
  if (options.reference != 0 && (exact || options.reference <= cells.back())) {
    throw bad_input("--reference: {}", exact ? "the case has [exact], so it needs no finer grid"
                                             : "must be finer than every grid of --cells");
  }
  // Every grid is validated before the first one runs.
  std::vector<Problem> problems;
  for (const int count : cells) problems.push_back(load(refinement(base, count)));
  std::filesystem::path folder = options.folder;
  if (folder.empty()) folder = std::filesystem::path("out") / (base.name + "_converge");
  comm.on_root([&] {
    make_writable_folder(folder);
    if (!options.overwrite) refuse_to_replace_another_table(folder, base);
  });
  comm.notify(base.notices);

  std::unique_ptr<TimeLoop> reference;
  if (!exact) {
    const int count = options.reference != 0 ? options.reference : 4 * cells.back();
    reference = run_to_the_end(comm, load(refinement(base, count)));
  }
  std::vector<Resolution> study;
  for (Problem& problem : problems) {
    const auto loop = run_to_the_end(comm, std::move(problem));
    const Mesh& mesh = loop->problem().mesh;
    study.push_back({{mesh.x.cells(), mesh.y.cells()},
                     mesh.x.length() / mesh.x.cells(),
                     exact ? measure_errors(*loop) : errors_against(*reference, *loop)});
  }
  report_unused_petsc_options(comm);
  comm.on_root([&] {
    fmt::print("\n{}: errors at t = {:.6g} against {}\n{}", base.title, base.time.end,
               exact ? "the exact solution" : reference->problem().mesh.describe() + " cells",
               convergence_table(study));
    write_whole(folder / "convergence.csv", convergence_csv(study));
    write_whole(folder / case_of_table, base.resolved);
    fmt::print("\nthe table is in {}\n", (folder / "convergence.csv").string());
  });
}

}  // namespace slipline
