#include "numerics/poisson/redistribution.hpp"

#include <algorithm>

namespace slipline {
namespace {

ArrayView corner(ArrayView view, const Box& box) {
  return {view.data + box.x.begin * view.stride.x + box.y.begin * view.stride.y, view.stride};
}

}  // namespace

/// A transposing copy goes tile by tile, to stay in cache.
void copy_box(ArrayView from, ArrayView to, const Box& box) {
  constexpr int tile = 8;
  const int nx = box.x.size();
  const int ny = box.y.size();
  if (from.stride.x == 1 && to.stride.x == 1) {
    for (int j = 0; j < ny; ++j) {
      std::copy_n(from.data + j * from.stride.y, nx, to.data + j * to.stride.y);
    }
    return;
  }
  for (int first = 0; first < ny; first += tile) {
    const int end = std::min(first + tile, ny);
    for (int i = 0; i < nx; ++i) {
      for (int j = first; j < end; ++j) {
        to.data[i * to.stride.x + j * to.stride.y] =
            from.data[i * from.stride.x + j * from.stride.y];
      }
    }
  }
}

Redistribution::Pieces::Pieces(const Communicator& comm, const Box& mine, const Layout& others) {
  int total = 0;
  for (int rank = 0; rank < comm.size(); ++rank) {
    const Box theirs = others(rank);
    Box& piece = boxes.emplace_back();
    for (const Axis axis : both_axes) {
      const auto inside = [&](int i) {
        return std::clamp(i - mine[axis].begin, 0, mine[axis].size());
      };
      piece[axis] = {inside(theirs[axis].begin), inside(theirs[axis].end)};
    }
    if (piece.x.size() == 0 || piece.y.size() == 0) piece = {};
    counts.push_back(rank == comm.rank() ? 0 : piece.x.size() * piece.y.size());
    offsets.push_back(total);
    total += counts.back();
  }
  buffer.resize(static_cast<std::size_t>(total));
}

Redistribution::Redistribution(const SubCommunicator& comm, const Layout& first,
                               const Layout& second)
    : comm_(comm),
      first_(comm, first(comm.rank()), second),
      second_(comm, second(comm.rank()), first) {}

void Redistribution::move(Pieces& sent, ArrayView from, Pieces& received, ArrayView to) const {
  const auto me = static_cast<std::size_t>(comm_.rank());
  const auto packed = [](Pieces& pieces, std::size_t rank) {
    return ArrayView{pieces.buffer.data() + pieces.offsets[rank], {1, pieces.boxes[rank].x.size()}};
  };
  for (std::size_t rank = 0; rank < sent.boxes.size(); ++rank) {
    const Box& box = sent.boxes[rank];
    copy_box(corner(from, box), rank == me ? corner(to, received.boxes[me]) : packed(sent, rank),
             box);
  }
  if (comm_.size() == 1) return;
  check_mpi(MPI_Alltoallv(sent.buffer.data(), sent.counts.data(), sent.offsets.data(), MPI_DOUBLE,
                          received.buffer.data(), received.counts.data(), received.offsets.data(),
                          MPI_DOUBLE, comm_.get()));
  for (std::size_t rank = 0; rank < received.boxes.size(); ++rank) {
    const Box& box = received.boxes[rank];
    if (rank != me) copy_box(packed(received, rank), corner(to, box), box);
  }
}

}  // namespace slipline
