#include "numerics/poisson/merge_tree.hpp"

#include <algorithm>
#include <utility>

namespace slipline {
namespace {

/// Consecutive slabs that have merged. Each slab has a position in the run, and the positions
/// divide the modes in order.
struct Run {
  Range slabs;

  Run half(bool upper) const {
    const int middle = slabs.begin + (slabs.size() + 1) / 2;
    return {upper ? Range{middle, slabs.end} : Range{slabs.begin, middle}};
  }
  Run half_with(int slab) const { return half(half(true).slabs.contains(slab)); }

  /// The two halves are interleaved, so that a rank keeps half of its modes and has few partners.
  int position_of(int slab) const {
    if (slabs.size() == 1) return 0;
    return 2 * half_with(slab).position_of(slab) + (half(true).slabs.contains(slab) ? 1 : 0);
  }
  int slab_at(int position) const {
    return slabs.size() == 1 ? slabs.begin : half(position % 2 == 1).slab_at(position / 2);
  }
  Range modes_at(int position, std::int64_t modes) const {
    return {static_cast<int>(position * modes / slabs.size()),
            static_cast<int>((position + 1) * modes / slabs.size())};
  }
};

/// Where the ends of both halves of `run` are, for the modes `own`.
StarForest::Leaves ends_of_halves(const SlabRing& ring, const Run& run, Range own, int modes) {
  StarForest::Leaves leaves;
  for (const int side : {0, 1}) {
    const Run half = run.half(side == 1);
    for (int position = 0; position < half.slabs.size(); ++position) {
      const Range theirs = half.modes_at(position, modes);
      const Range shared{std::max(own.begin, theirs.begin), std::min(own.end, theirs.end)};
      if (shared.size() <= 0) continue;
      const int rank = ring.rank_of(half.slab_at(position));
      for (int port = shared.begin * ring.chains; port < shared.end * ring.chains; ++port) {
        for (const int end : {0, 1}) {
          leaves.add(4 * (port - own.begin * ring.chains) + 2 * side + end, rank,
                     2 * (port - theirs.begin * ring.chains) + end);
        }
      }
    }
  }
  return leaves;
}

}  // namespace

/// As in TridiagonalSolver, nothing is subtracted. The face of a singular system gets the value 0.
MergeTree::SharedFace::SharedFace(const TwoPort& below, const TwoPort& above) {
  const double excess = below.upper + above.lower;
  double through = 0;
  if (below.through == infinity) {
    to_lower = 1;
    through = above.through;
  } else if (above.through == infinity) {
    to_upper = 1;
    through = below.through;
  } else if (const double pivot = excess + below.through + above.through; pivot > 0) {
    const auto share = [&](double link) { return link > 1e-100 * pivot ? link / pivot : 0; };
    per_pivot = 1 / pivot;
    to_lower = share(below.through);  // no subnormal numbers, which are slow
    to_upper = share(above.through);
    through = to_lower * above.through;
  }
  merged = {below.lower + to_lower * excess, above.upper + to_upper * excess, through};
}

MergeTree::MergeTree(const SlabRing& ring, std::vector<TwoPort> ports) : twisted_(ring.twisted) {
  const int modes = static_cast<int>(ports.size()) / ring.chains;
  ends_.emplace_back(2 * ports.size());
  if (modes == 0) return;

  // Every rank has as many levels. A run of one slab merges with an empty one.
  std::vector<Run> runs;
  Run run{{0, ring.comm.size()}};
  for (int size = 1; size < ring.comm.size(); size *= 2) {
    runs.insert(runs.begin(), std::exchange(run, run.half_with(ring.own)));
  }
  for (const Run& merged : runs) {
    const Range own = merged.modes_at(merged.position_of(ring.own), modes);
    const auto count = static_cast<std::size_t>(own.size()) * static_cast<std::size_t>(ring.chains);
    StarForest forest(ring.comm, 2 * std::ssize(ports), ends_of_halves(ring, merged, own, modes));
    ports = add_level(std::move(forest), count, ports);
  }
  for (std::size_t k = 0; k < ports.size(); k += twisted_ ? 2 : 1) {
    closures_.emplace_back(ports[k], twisted_ ? ports[k + 1] : TwoPort{});
  }
}

std::vector<TwoPort> MergeTree::add_level(StarForest from_halves, std::size_t count,
                                          const std::vector<TwoPort>& ports) {
  std::vector<double> to_ground;
  std::vector<double> through;
  for (const TwoPort& port : ports) {
    to_ground.insert(to_ground.end(), {port.lower, port.upper});
    through.insert(through.end(), 2, port.through);
  }
  std::vector<double> halves_to_ground(4 * count, 0.0);
  std::vector<double> halves_through(4 * count, infinity);
  from_halves.fetch(to_ground.data(), halves_to_ground.data());
  from_halves.fetch(through.data(), halves_through.data());
  const auto half = [&](std::size_t k) {
    return TwoPort{halves_to_ground[k], halves_to_ground[k + 1], halves_through[k]};
  };

  Level level{std::move(from_halves), {}, std::vector<double>(4 * count)};
  std::vector<TwoPort> merged;
  for (std::size_t k = 0; k < count; ++k) {
    merged.push_back(level.faces.emplace_back(half(4 * k), half(4 * k + 2)).merged);
  }
  levels_.push_back(std::move(level));
  ends_.emplace_back(2 * count);
  return merged;
}

void MergeTree::solve() {
  for (std::size_t k = 0; k < levels_.size(); ++k) {
    Level& level = levels_[k];
    std::ranges::fill(level.halves, 0.0);
    level.from_halves.fetch(ends_[k].data(), level.halves.data());
    const double* halves = level.halves.data();
    double* ends = ends_[k + 1].data();
    for (const SharedFace& face : level.faces) {
      const double source = halves[1] + halves[2];
      *ends++ = halves[0] + face.to_lower * source;
      *ends++ = halves[3] + face.to_upper * source;
      halves += 4;
    }
  }
  close_ring();
  for (std::size_t k = levels_.size(); k-- > 0;) {
    Level& level = levels_[k];
    double* halves = level.halves.data();
    const double* ends = ends_[k + 1].data();
    for (const SharedFace& face : level.faces) {
      halves[1] = halves[2] = face.value(halves[1] + halves[2], ends[0], ends[1]);
      halves[0] = *ends++;
      halves[3] = *ends++;
      halves += 4;
    }
    level.from_halves.give_back(level.halves.data(), ends_[k].data());
  }
}

/// The two ends of the whole ring are one face.
void MergeTree::close_ring() {
  double* ends = ends_.back().data();
  for (const SharedFace& face : closures_) {
    const double inner = twisted_ ? ends[1] + ends[2] : ends[1];
    const double outer = twisted_ ? ends[0] + ends[3] : ends[0];
    const double ground = face.merged.lower + face.merged.upper;
    const double value =
        ground > 0 ? (outer + (face.to_lower + face.to_upper) * inner) / ground : 0;
    ends[0] = value;
    ends[1] = face.value(inner, value, value);
    if (twisted_) {
      ends[2] = ends[1];
      ends[3] = value;
    }
    ends += twisted_ ? 4 : 2;
  }
}

}  // namespace slipline
