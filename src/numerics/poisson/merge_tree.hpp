#pragma once

#include <functional>

#include "base/star_forest.hpp"
#include "numerics/poisson/tridiagonal.hpp"

namespace slipline {

/// The slabs of an axis, one a rank, in order. The slabs close into a ring: at a wall the
/// link between the last and the first is merely zero.
struct SlabRing {
  Communicator comm;
  int own;  ///< this rank's slab
  std::function<int(int slab)> rank_of;
  bool periodic;
  int chains;
  bool twisted;  ///< whether each of two chains goes on as the other past the last slab
};

/// Solves for the end faces of all slabs, exactly, for modes that reach across a slab.
///
/// Neighbouring runs of slabs merge in pairs, by eliminating the face between them, until one run
/// is the whole ring. The ranks of a run share its modes, so each level halves what a rank holds:
/// a rank sends under two numbers a mode on the way up, and as many on the way down.
class MergeTree {
 public:
  /// Collective. `ports` are the two-ports of this rank's slab, by mode and then by chain.
  MergeTree(const SlabRing& ring, std::vector<TwoPort> ports);

  /// The sources on the lower and upper face of each two-port; after solve(), the faces' values.
  std::vector<double>& ends() { return ends_.front(); }
  /// Collective.
  void solve();

 private:
  /// The elimination of the face between two runs.
  struct SharedFace {
    SharedFace(const TwoPort& below, const TwoPort& above);
    double value(double source, double lower, double upper) const {
      return per_pivot * source + to_lower * lower + to_upper * upper;
    }

    double per_pivot = 0;
    double to_lower = 0;  ///< the share of the face's source that goes to the lower end
    double to_upper = 0;
    TwoPort merged;
  };

  struct Level {
    StarForest from_halves;
    std::vector<SharedFace> faces;
    std::vector<double> halves;  ///< for each face, the two ends of the run below, then above
  };

  /// Returns the merged two-ports that this rank holds.
  std::vector<TwoPort> add_level(StarForest from_halves, std::size_t count,
                                 const std::vector<TwoPort>& ports);
  void close_ring();

  bool twisted_;
  std::vector<Level> levels_;
  std::vector<std::vector<double>> ends_;  ///< ends() for the slab, then for each level's run
  std::vector<SharedFace> closures_;
};

}  // namespace slipline
