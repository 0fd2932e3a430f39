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
class Balancer {
 public:
  /// `growth` is the most by which a block may outgrow its even share of cells.
  Balancer(const Grid& grid, double growth) : grid_(grid), growth_(growth) {}

  void count(const StepWork& step);
  bool is_due() const;
  /// Collective. Better edges for `work`, this rank's boxes of local cells, if there are any.
  std::optional<BlockEdges> better_edges(const std::vector<Box>& work);

 private:
  const Grid& grid_;
  double growth_;
  double usual_imbalance_ = 1;  ///< the least since the edges were last chosen
  double lost_ = 0;             ///< since then, in sweeps of a cell
};

}  // namespace slipline
