#include "numerics/poisson/slab_coupling.hpp"

#include <algorithm>

namespace slipline {
namespace {

std::vector<int> modes_that_cross(const SlabRing& ring, const std::vector<TwoPort>& ports) {
  const auto chains = static_cast<std::size_t>(ring.chains);
  std::vector<double> crosses(ports.size() / chains);
  for (std::size_t k = 0; k < ports.size(); ++k) {
    if (ports[k].through > 0) crosses[k / chains] = 1;
  }
  ring.comm.reduce(crosses, MPI_MAX);
  std::vector<int> modes;
  for (std::size_t mode = 0; mode < crosses.size(); ++mode) {
    if (crosses[mode] > 0) modes.push_back(static_cast<int>(mode));
  }
  return modes;
}

std::vector<TwoPort> ports_of(const std::vector<int>& modes, const std::vector<TwoPort>& ports,
                              std::ptrdiff_t chains) {
  std::vector<TwoPort> chosen;
  for (const int mode : modes) {
    std::copy_n(ports.begin() + mode * chains, chains, std::back_inserter(chosen));
  }
  return chosen;
}

}  // namespace

SlabCoupling::SlabCoupling(const SlabRing& ring, const std::vector<TwoPort>& ports)
    : runs_(2 * ring.chains),
      modes_(static_cast<int>(ports.size()) / ring.chains),
      far_modes_(modes_that_cross(ring, ports)),
      tree_(ring, ports_of(far_modes_, ports, ring.chains)),
      from_neighbours_(ring.comm, runs_ * pitch_for(modes_), faces_of_neighbours(ring)),
      sources_(runs_, modes_),
      across_(runs_, modes_),
      per_ground_(runs_, modes_),
      values_(runs_, modes_) {
  // The conductances to the ground add up across a face just as the sources do.
  const Row own = sources_[0];
  auto port = ports.begin();
  for (int mode = 0; mode < modes_; ++mode) {
    for (int chain = 0; chain < ring.chains; ++chain, ++port) {
      own[TridiagonalSolver::end_of(chain, false)][mode] = port->lower;
      own[TridiagonalSolver::end_of(chain, true)][mode] = port->upper;
    }
  }
  from_neighbours_.fetch(own.data, across_[0].data);
  for (int run = 0; run < runs_; ++run) {
    for (int mode = 0; mode < modes_; ++mode) {
      const double ground = own[run][mode] + across_[0][run][mode];
      per_ground_[0][run][mode] = ground > 0 ? 1 / ground : 0;
    }
  }
}

StarForest::Leaves SlabCoupling::faces_of_neighbours(const SlabRing& ring) const {
  const int slabs = ring.comm.size();
  StarForest::Leaves leaves;
  for (int chain = 0; chain < ring.chains; ++chain) {
    for (const bool upper : {false, true}) {
      const int next = ring.own + (upper ? 1 : -1);
      const bool wraps = next < 0 || next == slabs;
      if (wraps && !ring.periodic) continue;
      const int rank = ring.rank_of((next + slabs) % slabs);
      const int mine = TridiagonalSolver::end_of(chain, upper);
      const int theirs =
          TridiagonalSolver::end_of(wraps && ring.twisted ? 1 - chain : chain, !upper);
      for (int mode = 0; mode < modes_; ++mode) {
        if (std::ranges::binary_search(far_modes_, mode)) continue;
        leaves.add(mine * pitch_for(modes_) + mode, rank, theirs * pitch_for(modes_) + mode);
      }
    }
  }
  return leaves;
}

Row SlabCoupling::fresh_sources() {
  for (int run = 0; run < runs_; ++run) std::fill_n(sources_[0][run], round_up(modes_, lanes), 0.0);
  return sources_[0];
}

template <class Visit>
void SlabCoupling::each_far_end(Visit visit) {
  auto end = tree_.ends().begin();
  for (const int mode : far_modes_) {
    for (int run = 0; run < runs_; ++run) visit(run, mode, *end++);
  }
}

ConstRow SlabCoupling::solve() {
  const Row sources = sources_[0];
  const Row values = values_[0];
  from_neighbours_.begin(sources.data, across_[0].data);
  each_far_end([&](int run, int mode, double& end) { end = sources[run][mode]; });
  tree_.solve();
  from_neighbours_.end(sources.data, across_[0].data);

  transform(sources, across_[0], values, runs_, modes_, std::plus());
  transform(values, per_ground_[0], values, runs_, modes_, std::multiplies());
  each_far_end([&](int run, int mode, double end) { values[run][mode] = end; });
  return values;
}

}  // namespace slipline
