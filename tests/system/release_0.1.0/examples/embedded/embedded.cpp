// A program with MPI of its own: each rank solves Sod's problem alone, on a grid of its own.
#include <algorithm>
#include <cstdio>
#include <slipline/slipline.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  int status = 0;
  try {
    const slipline::Runtime runtime;
    const std::string cells = "grid.x.cells=" + std::to_string(100 * (rank + 1));
    slipline::Simulation tube(MPI_COMM_SELF, slipline::Case::load(MPI_COMM_SELF, "sod", {cells}));
    double fastest = 0;
    tube.attach(
        [&](const slipline::Simulation& now) { fastest = std::ranges::max(now.field("u")); });
    tube.run();
    std::printf("%s: u reaches %.3f at t = %g\n", cells.c_str(), fastest, tube.time());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    status = 1;
  }
  MPI_Finalize();
  return status;
}
