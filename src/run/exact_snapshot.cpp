#include "run/exact_snapshot.hpp"

#include "core/error.hpp"
#include "output/snapshots.hpp"
#include "run/solvers.hpp"

namespace slipline {

void write_exact_snapshot(const Communicator& comm, const Problem& problem, double time,
                          const std::filesystem::path& file) {
  const Names& names = problem.exact.names;
  if (names.empty()) throw bad_input("{} has no [exact] solution", problem.title);
  const Grid grid(comm, problem.mesh, 1);
  const CellFunction exact = sample_fields(problem, problem.exact, time);
  Frame frame;
  frame.time = time;
  frame.read = [&](std::string_view name, std::span<double> values) {
    const auto k = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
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
  write_snapshot(grid, file, frame, names, problem.resolved);
}

}  // namespace slipline
