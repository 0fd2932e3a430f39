#pragma once

#include <optional>

#include "mesh/grid.hpp"

namespace slipline {

/// The cells that the ranks swept in one step, as a mean over its stages.
struct StepWork {
  double all;
  double busiest;
  int stages;
};

/// Decides when and where the edges of the blocks move. It counts cells and reads no clock, so all
/// ranks decide alike. It acts once the time lost to waiting adds up to the cost of a move, which
/// is the best rule if the imbalance grows steadily.
class LoadBalancer {
 public:
  /// `growth` is the most by which a block may outgrow its even share of cells.
  explicit LoadBalancer(double growth) : growth_(growth) {}

  /// `grid` is the present division, here and below.
  void count(const Grid& grid, const StepWork& step);
  bool is_due(const Grid& grid) const;
  /// Collective. Better edges for `work`, this rank's boxes of local cells, if there are any.
  std::optional<BlockEdges> better_edges(const Grid& grid, const std::vector<Box>& work);

 private:
  double growth_;
  double usual_imbalance_ = 1;  ///< the least since the edges were last chosen
  double lost_ = 0;             ///< since then, in sweeps of a cell
};

}  // namespace slipline
