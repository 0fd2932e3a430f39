#pragma once

#include <span>

#include <slipline/detail/row.hpp>
#include "mesh/grid.hpp"
#include "numerics/poisson/laplacian.hpp"

namespace slipline {

/// The Schur complement of a run of cells, seen as a network of conductances between the run's two
/// end faces and the ground. With no cell, the two faces are one.
struct TwoPort {
  double lower = 0;  ///< from the lower face to the ground
  double upper = 0;
  double through = infinity;
};

/// One rank's slab of the systems gain * (K + lambda M) u = b along an axis, for many lambda
/// at once, one a lane. The unknown at a face between slabs is the mean of the two adjacent cells.
///
/// Elimination leaves a source on each end face. Once the values at the end faces are known,
/// substitution gives the cells. The factors are computed once. The wide operator links every other
/// cell, and so has two chains of cells, each with faces of its own.
class TridiagonalSolver {
 public:
  TridiagonalSolver(const AxisLaplacian& laplacian, Range slab, std::span<const double> lambdas,
                    double gain);

  /// The run of a row of end faces that holds a chain's lower or upper face.
  static int end_of(int chain, bool upper) { return 2 * chain + (upper ? 1 : 0); }

  /// By system, then by chain.
  const std::vector<TwoPort>& two_ports() const { return two_ports_; }

  /// Row k of `values` holds the slab's cell k of every system, of which `systems` are solved. Rows
  /// must come in rising order, and their sources are added to `ends`.
  void eliminate(int k, Range systems, RowBuffer& values, Row ends) const;
  /// Rows must come in falling order.
  void substitute(int k, Range systems, RowBuffer& values, ConstRow ends) const;

 private:
  struct Cell {
    int chain;
    double link;  ///< to the next cell of the chain, or to its upper face
    /// The cell's link to the lower face over its pivot, for the batches of systems that begin at
    /// `reaching`. The link decays away from the face, and is negligible in the other systems.
    std::vector<double> shares{};
    std::vector<int> reaching{};
  };

  void factor(const AxisLaplacian& laplacian, Range slab, int first,
              std::span<const double> lambdas, double gain);
  const Cell& cell(int k) const { return cells_[static_cast<std::size_t>(k)]; }
  /// Calls `visit(first system, shares)` for those batches.
  template <class Visit>
  void each_share(int k, Range systems, Visit visit) const;
  bool is_last(int k) const { return k + stride_ >= std::ssize(cells_); }

  int stride_;
  std::vector<Cell> cells_;
  RowBuffer per_pivots_;
  std::vector<TwoPort> two_ports_;
};

}  // namespace slipline
