#include "app/run/exact_snapshot.hpp"

#include "app/run/initial_data.hpp"
#include "base/error.hpp"
#include "io/case/comparison.hpp"
#include "io/output/snapshots.hpp"

namespace slipline {
namespace {

bool is_exact_solution_of(const Problem& problem, const std::filesystem::path& file) {
  try {
    const GridFileHeader header = read_header(file);
    // Version 0.1.0 did not mark its own, but no run is past t = 0 at step 0.
    const bool unmarked = header.attributes.at("step") == Attribute(std::int64_t{0}) &&
                          header.attributes.at("time") != Attribute(0.0);
    return (header.text("command") == "exact" || unmarked) &&
           CaseText(problem.resolved).is_same_run(CaseText(header.text("case")));
  } catch (const std::exception&) {
    return false;
  }
}

}  // namespace

void write_exact_snapshot(const Communicator& comm, const Problem& problem, double time,
                          const std::filesystem::path& file, bool overwrite) {
  const Names& names = problem.exact.names;
  if (names.empty()) throw bad_input("{} has no [exact] solution", problem.title);
  comm.on_root([&] {
    std::error_code ignored;
    const bool is_empty =
        !std::filesystem::exists(file, ignored) || std::filesystem::file_size(file, ignored) == 0;
    if (overwrite || is_empty || is_exact_solution_of(problem, file)) return;
    throw bad_input(
        "{} exists, and is not an exact solution of this case; give --overwrite to replace it, or "
        "another file with -o",
        file.string());
  });
  const Grid grid(comm, problem.mesh, 1);
  const CellFunction exact = sample_fields(problem, problem.exact, time);
  Frame frame;
  frame.time = time;
  frame.read = [&](std::string_view name, std::span<double> values) {
    const std::size_t k = position_of(names, name);
    comm.agree([&] {
      std::array<double, max_variables> state{};
      auto value = values.begin();
      for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
        for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
          exact(i, j, state.data());
          *value++ = state.at(k);
        }
      }
    });
  };
  write_snapshot(grid, file, frame, names, problem.resolved, {{"command", "exact"}});
}

}  // namespace slipline
