#pragma once

#include "numerics/poisson/matrix.hpp"

namespace slipline {

/// Inverts an assembled Laplacian by a Cholesky factor in nested-dissection order (George 1973).
/// Unlike a Capacitance, it costs the same however many bodies there are. The first rank does all
/// the work.
class SparseCholesky {
 public:
  /// Whether it is sooner than multigrid, which shares its work among the ranks, and whether its
  /// factor fits into a few gigabytes.
  static bool suits(const Grid& grid) {
    return grid.comm().size() <= 8 && grid.mesh().cells() <= (1 << 21);
  }

  /// Collective. A singular matrix may have the constants as its null space, and no more.
  SparseCholesky(const Communicator& comm, Mat matrix, bool is_singular);

  /// Collective.
  void solve(Vec rhs, Vec solution);

 private:
  void factor(Mat whole, bool is_singular);

  PetscOwner<VecScatter, VecScatterDestroy> to_root_;
  OwnedVec rhs_;  ///< whole on the first rank, as is the next
  OwnedVec solution_;
  PetscOwner<PC, PCDestroy> factor_;  ///< only on the first rank
};

}  // namespace slipline
