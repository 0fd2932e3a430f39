#pragma once

#include "numerics/poisson/merge_tree.hpp"

namespace slipline {

/// Finds the values at the faces between the ranks' slabs from the sources on the faces.
///
/// Mode k dies away over m cells as exp(-m mu), with cosh(mu) = 2 - cos(pi k / n) on square cells.
/// Most modes do not cross a slab, to round-off, so a face concerns only the two adjacent ranks.
/// The other modes go through a MergeTree.
class SlabCoupling {
 public:
  /// Collective. This rank's two-ports, by mode and then by chain.
  SlabCoupling(const SlabRing& ring, const std::vector<TwoPort>& ports);

  /// The sources on this slab's end faces, set to zero. TridiagonalSolver::end_of gives the runs.
  Row fresh_sources();
  /// Collective. The values on this slab's end faces.
  ConstRow solve();

 private:
  StarForest::Leaves faces_of_neighbours(const SlabRing& ring) const;
  /// Calls `visit(run, mode, value)` for each of the tree's ends.
  template <class Visit>
  void each_far_end(Visit visit);

  int runs_;
  int modes_;
  std::vector<int> far_modes_;  ///< the modes that cross some slab
  MergeTree tree_;
  StarForest from_neighbours_;
  RowBuffer sources_;
  RowBuffer across_;  ///< the neighbours' sources on the same faces
  RowBuffer per_ground_;
  RowBuffer values_;
};

}  // namespace slipline
