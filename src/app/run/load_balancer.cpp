#include "app/run/load_balancer.hpp"

#include "mesh/partition.hpp"

namespace slipline {
namespace {

// The cost of a move, in sweeps of a cell: for each cell of the largest block, and for its
// messages.
constexpr double cost_of_a_cell = 1;
constexpr double cost_of_messages = 1e4;

/// The share of the usual imbalance that counts as avoidable, so that it is looked into in time.
constexpr double avoidable_share = 0.1;
/// The share of the busiest rank's work that a move must save.
constexpr double least_gain = 0.01;

}  // namespace

void LoadBalancer::count(const Grid& grid, const StepWork& step) {
  if (step.all == 0) return;
  const double mean = step.all / grid.comm().size();
  usual_imbalance_ = min(usual_imbalance_, step.busiest / mean);
  lost_ += step.stages * (step.busiest - mean * std::lerp(usual_imbalance_, 1, avoidable_share));
}

bool LoadBalancer::is_due(const Grid& grid) const {
  return lost_ > cost_of_a_cell * cells_in(grid.largest_block()) + cost_of_messages;
}

std::optional<BlockEdges> LoadBalancer::better_edges(const Grid& grid,
                                                     const std::vector<Box>& work) {
  lost_ = 0;
  usual_imbalance_ = infinity;
  double own = 0;
  for (const Box& box : work) own += cells_in(box);
  Partition best = share_work(grid, work, growth_);
  if (best.busiest >= (1 - least_gain) * grid.comm().reduce(own, MPI_MAX)) return std::nullopt;
  return std::move(best.edges);
}

}  // namespace slipline
