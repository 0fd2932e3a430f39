// Nicol's rectilinear partitioning (J. Parallel Distrib. Comput. 23, 1994): the best edges along
// one axis are found while those along the other stand, and the axes take turns.
#include "mesh/partition.hpp"

#include <numeric>

namespace slipline {
namespace {

constexpr int turns = 6;
/// An edge has this many places to choose from, for each block along its axis.
constexpr int bins_in_a_block = 64;

/// The work in each strip of blocks that runs along an axis, summed over bins of a few cells.
class Profiles {
 public:
  Profiles(const Grid& grid, const std::vector<Box>& work, Axis axis, const BlockEdges& edges)
      : cells_(grid.mesh()[axis].cells()),
        blocks_(grid.ranks()[axis]),
        strips_(static_cast<int>(edges[other(axis)].size()) - 1),
        bin_(std::max(grid.ghosts(axis), cells_ / (bins_in_a_block * blocks_))),
        bins_(cells_ / bin_),
        below_(place(strips_, 0)) {
    for (Box box : work) {
      for (const Axis each : both_axes) {
        box[each] = {grid.global(each, box[each].begin), grid.global(each, box[each].end)};
      }
      add(box[axis], box[other(axis)], edges[other(axis)]);
    }
    grid.comm().reduce(below_, MPI_SUM);  // whole numbers, so all ranks get the same bits
    for (int strip = 0; strip < strips_; ++strip) {
      double* first = &below_[place(strip, 0)];
      std::partial_sum(first, first + bins_ + 1, first);
    }
  }

  /// The edges that make the busiest block least busy, and its work. The search is by bisection.
  std::pair<std::vector<int>, double> best_edges(double growth) const {
    const int widest = std::max(static_cast<int>(min(growth / blocks_, 1) * bins_),
                                (bins_ + blocks_ - 1) / blocks_);
    double too_little = -1;
    double enough = work_in(0, bins_);
    while (enough - too_little > 1) {
      const double middle = floor(0.5 * (too_little + enough));
      (fill(middle, widest).back() == cells_ ? enough : too_little) = middle;
    }
    return {fill(enough, widest), enough};
  }

 private:
  std::size_t place(int strip, int bin) const {
    return static_cast<std::size_t>(std::ptrdiff_t{strip} * (bins_ + 1) + bin);
  }
  /// The last bin takes the remainder.
  int first_cell(int bin) const { return bin == bins_ ? cells_ : bin * bin_; }

  void add(Range along, Range across, const std::vector<int>& strip_edges) {
    for (int strip = 0; strip < strips_; ++strip) {
      const auto edge = strip_edges.begin() + strip;
      if (edge[1] <= across.begin || edge[0] >= across.end) continue;
      for (int bin = std::min(along.begin / bin_, bins_ - 1); first_cell(bin) < along.end; ++bin) {
        below_[place(strip, bin + 1)] += cells_in(
            overlap({along, across}, {{first_cell(bin), first_cell(bin + 1)}, {edge[0], edge[1]}}));
      }
    }
  }

  /// The work of the busiest strip, in the bins from `first` up to `end`.
  double work_in(int first, int end) const {
    double most = 0;
    for (int strip = 0; strip < strips_; ++strip) {
      most = max(most, below_[place(strip, end)] - below_[place(strip, first)]);
    }
    return most;
  }

  /// Gives each block in turn all the bins that it can take with no more work than `limit`. The
  /// last edge falls short of the end if that is not enough.
  std::vector<int> fill(double limit, int widest) const {
    std::vector<int> edges{0};
    for (int first = 0, later = blocks_ - 1; later >= 0; --later) {
      const int last = std::min(first + widest, bins_ - later);
      int end = first;
      while (end < last && work_in(first, end + 1) <= limit) ++end;
      if (end == first) break;
      edges.push_back(first_cell(first = end));
    }
    return edges;
  }

  int cells_;
  int blocks_;
  int strips_;
  int bin_;  ///< its cells, which are enough for a block
  int bins_;
  std::vector<double> below_;  ///< for each strip, the work below each bin
};

}  // namespace

Partition share_work(const Grid& grid, const std::vector<Box>& work, double growth) {
  const bool both_divided = grid.ranks().x > 1 && grid.ranks().y > 1;
  // The search starts from the whole rows. The present edges would hold it in a poor local optimum.
  Partition best{{{0, grid.mesh().x.cells()}, {0, grid.mesh().y.cells()}}};
  Axis axis = grid.ranks().y > 1 ? Axis::y : Axis::x;
  for (int turn = 0; turn < (both_divided ? turns : 1); ++turn, axis = other(axis)) {
    std::tie(best.edges[axis], best.busiest) =
        Profiles(grid, work, axis, best.edges).best_edges(both_divided ? sqrt(growth) : growth);
  }
  return best;
}

}  // namespace slipline
