#include "mesh/handover.hpp"

namespace slipline {
namespace {

/// For each rank, the cells of the block `mine` that it owns in `other`, as an MPI datatype.
class Shares {
 public:
  Shares(const Box& mine, const Grid& other, int runs, std::ptrdiff_t pitch) {
    for (int rank = 0; rank < other.comm().size(); ++rank) {
      const Box shared = overlap(mine, other.block(rank));
      counts.push_back(is_empty(shared) ? 0 : 1);
      types.push_back(MPI_DOUBLE);
      if (is_empty(shared)) continue;
      const std::array sizes{mine.y.size() * runs, static_cast<int>(pitch)};
      const std::array parts{shared.y.size() * runs, shared.x.size()};
      const std::array starts{(shared.y.begin - mine.y.begin) * runs,
                              shared.x.begin - mine.x.begin};
      check_mpi(MPI_Type_create_subarray(2, sizes.data(), parts.data(), starts.data(), MPI_ORDER_C,
                                         MPI_DOUBLE, &types.back()));
      check_mpi(MPI_Type_commit(&types.back()));
    }
  }
  ~Shares() {
    for (MPI_Datatype& type : types) {
      if (type != MPI_DOUBLE) MPI_Type_free(&type);
    }
  }
  Shares(const Shares&) = delete;
  Shares& operator=(const Shares&) = delete;

  std::vector<int> counts;
  std::vector<MPI_Datatype> types;
};

}  // namespace

Field Handover::operator()(const Field& field) const {
  Field moved(to_, field.variables());
  exchange(field.variables(), field[0].data, field[0].pitch, moved[0].data, moved[0].pitch);
  return moved;
}

void Handover::operator()(std::span<const double> values, std::span<double> moved) const {
  exchange(1, values.data(), from_.cells(Axis::x), moved.data(), to_.cells(Axis::x));
}

void Handover::exchange(int runs, const double* first, std::ptrdiff_t pitch, double* moved_first,
                        std::ptrdiff_t moved_pitch) const {
  const Shares sent(from_.block(), to_, runs, pitch);
  const Shares received(to_.block(), from_, runs, moved_pitch);
  const std::vector<int> offsets(sent.counts.size());
  check_mpi(MPI_Alltoallw(first, sent.counts.data(), offsets.data(), sent.types.data(), moved_first,
                          received.counts.data(), offsets.data(), received.types.data(),
                          from_.comm().get()));
}

}  // namespace slipline
