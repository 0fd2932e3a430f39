#include "mesh/gather.hpp"

#include <limits>

#include "base/error.hpp"

namespace slipline {

std::vector<double> gather_cells(const Grid& grid, std::span<const double> own,
                                 Receivers receivers) {
  if (grid.mesh().cells() > std::numeric_limits<int>::max())
    throw bad_input("the grid has too many cells to gather on one rank");
  const Communicator& comm = grid.comm();
  if (comm.size() == 1) return {own.begin(), own.end()};

  std::vector<int> counts;
  std::vector<int> starts{0};
  for (int rank = 0; rank < comm.size(); ++rank) {
    counts.push_back(static_cast<int>(cells_in(grid.block(rank))));
    starts.push_back(starts.back() + counts.back());
  }
  const bool receives = receivers == Receivers::all || comm.is_root();
  std::vector<double> blocks(receives ? static_cast<std::size_t>(starts.back()) : 0);
  const int sent = static_cast<int>(own.size());
  if (receivers == Receivers::all) {
    check_mpi(MPI_Allgatherv(own.data(), sent, MPI_DOUBLE, blocks.data(), counts.data(),
                             starts.data(), MPI_DOUBLE, comm.get()));
  } else {
    check_mpi(MPI_Gatherv(own.data(), sent, MPI_DOUBLE, blocks.data(), counts.data(), starts.data(),
                          MPI_DOUBLE, 0, comm.get()));
  }
  if (!receives) return {};
  std::vector<double> whole(blocks.size());
  auto row = blocks.begin();
  for (int rank = 0; rank < comm.size(); ++rank) {
    const Box block = grid.block(rank);
    for (int j = block.y.begin; j < block.y.end; ++j, row += block.x.size()) {
      std::copy_n(row, block.x.size(),
                  whole.begin() + std::ptrdiff_t{j} * grid.mesh().x.cells() + block.x.begin);
    }
  }
  return whole;
}

}  // namespace slipline
