// What a step sends, counted through MPI's profiling interface and PETSc's own counters.
#include <filesystem>
#include <set>

#include "app/run/run_case.hpp"
#include "base/installation.hpp"
#include "support.hpp"

namespace {

struct Traffic {
  long reductions = 0;
  long transposes = 0;
  long other_collectives = 0;
  long messages = 0;
};

Traffic traffic;

}  // namespace

// PETSc wraps these names in macros that count.
#undef MPI_Allreduce
#undef MPI_Alltoallv
#undef MPI_Bcast

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): they differ between MPIs
extern "C" {

int MPI_Allreduce(const void* in, void* out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  ++traffic.reductions;
  return PMPI_Allreduce(in, out, n, type, op, comm);
}

int MPI_Alltoallv(const void* in, const int* sent, const int* from, MPI_Datatype type, void* out,
                  const int* received, const int* to, MPI_Datatype out_type, MPI_Comm comm) {
  ++traffic.transposes;
  return PMPI_Alltoallv(in, sent, from, type, out, received, to, out_type, comm);
}

int MPI_Bcast(void* values, int n, MPI_Datatype type, int root, MPI_Comm comm) {
  ++traffic.other_collectives;
  return PMPI_Bcast(values, n, type, root, comm);
}

int MPI_Barrier(MPI_Comm comm) {
  ++traffic.other_collectives;
  return PMPI_Barrier(comm);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace slipline::test {
namespace {

/// Of ten steps of a whole run, with its output.
Traffic ten_steps(const std::string& shipped, const Names& overrides) {
  const std::string folder = world().from_root([] {
    return (std::filesystem::temp_directory_path() / fmt::format("slipline_traffic_{}", getpid()))
        .string();
  });
  const auto count = [&](int steps) {
    const Names sets =
        overrides + Names{"grid.x.cells=96", "grid.y.cells=48", "output={fields=[]}",
                          "checkpoint.enabled=false", fmt::format("time.max_steps={}", steps)};
    Problem problem = load_case(world(), shipped_folder("cases") / (shipped + ".toml"), sets);
    problem.notices.clear();
    traffic = {};
    const double sent_before = petsc_isend_ct + petsc_send_ct;
    run_case(world(), std::move(problem), {folder, Earlier::overwrite, true});
    traffic.messages = std::lround(petsc_isend_ct + petsc_send_ct - sent_before);
    return traffic;
  };
  count(2);  // the first run also sets up PETSc's communicator
  const Traffic few = count(2);
  const Traffic many = count(12);
  world().on_root([&] { std::filesystem::remove_all(folder); });
  return {many.reductions - few.reductions, many.transposes - few.transposes,
          many.other_collectives - few.other_collectives, many.messages - few.messages};
}

/// A process grid with as many ranks along x as the count allows, up to 3.
PerAxis<int> test_layout() {
  const int along_x = world().size() % 3 == 0 ? 3 : world().size() % 2 == 0 ? 2 : 1;
  return {along_x, world().size() / along_x};
}

int neighbours() {
  const PerAxis<int> ranks = test_layout();
  std::set<int> found{world().rank()};
  for (int k = 0; k < 9; ++k) {
    const int i = world().rank() % ranks.x + k % 3 - 1;
    const int j = world().rank() / ranks.x + k / 3 - 1;
    if (i >= 0 && i < ranks.x && j >= 0 && j < ranks.y) found.insert(j * ranks.x + i);
  }
  return static_cast<int>(found.size()) - 1;
}

Names layout_override() {
  return {fmt::format("parallel.ranks=[{},{}]", test_layout().x, test_layout().y)};
}

TEST(ParallelTraffic, AStepIsOneReductionAndAStageOneMessageToEachNeighbour) {
  for (const auto& [method, stages] : {std::pair{"muscl", 3}, {"hancock", 1}}) {
    const Names sets{std::string("scheme.method=") + method, "parallel.balance=false"};
    const Traffic sent = ten_steps("double_mach", layout_override() + sets);
    EXPECT_EQ(sent.reductions, 10);
    EXPECT_EQ(sent.messages, 10 * stages * neighbours());
    EXPECT_EQ(sent.transposes + sent.other_collectives, 0);
  }
}

/// tests/system/test_traffic.py counts the messages and the bytes.
TEST(ParallelTraffic, AProjectionHasOneReductionInAStepAndNoTranspose) {
  const Traffic sent = ten_steps("shear_layer", layout_override());
  EXPECT_EQ(sent.reductions, 10);
  EXPECT_EQ(sent.transposes + sent.other_collectives, 0);
}

}  // namespace
}  // namespace slipline::test
