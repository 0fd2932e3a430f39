#pragma once

#include <map>

#include "numerics/poisson/direct_solver.hpp"
#include "numerics/poisson/line_solver.hpp"
#include "numerics/poisson/redistribution.hpp"
#include "numerics/poisson/transform.hpp"

namespace slipline {

/// The DirectSolver that takes the fast Fourier transform of whole lines along a uniform axis.
///
/// Each rank takes a slab of such lines. The slab is the rank's block, unless
/// the process grid cuts the lines: then the ranks that share lines transpose among themselves, and
/// a rank may get no line. The tridiagonal systems stay spread over the slabs.
class SlabSolver final : public DirectSolver {
 public:
  /// Collective.
  SlabSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed);

  void solve(const RightHandSide& rhs, Lines solution, const Feedback& feedback) override;
  void watch(const std::vector<PerAxis<int>>& cells) override;
  void respond(std::span<double> values) override;
  void set_shift(double shift) override { lines_.set_shift(shift); }

 private:
  /// A watched cell of this rank's slab.
  struct Watched {
    std::size_t number;
    int place;
  };

  void solve_slab(const std::function<double*(int line)>& rhs, Lines solution,
                  const Feedback& feedback);
  /// Sets a line of trial_ to the spectrum of the `sources` in it.
  void transform_sources(std::span<const double> sources, int line);
  int modes() const { return static_cast<int>(transform_->eigenvalues().size()); }
  /// Solves for the lines of trial_ that `fill` sets, and gives the `values` of the watched cells.
  void read_watched(std::span<double> values, const std::function<void(int line)>& fill);

  // Below, x is the transformed axis and y the other, whichever they are in the grid.
  const Grid& grid_;
  Axis transformed_;
  std::unique_ptr<Transform> transform_;
  Range slab_;                             ///< along y
  std::optional<Redistribution> to_slab_;  ///< none if the block is already the slab
  RowBuffer block_;                        ///< the right-hand side: one row, or with `to_slab_` all
  RowBuffer cells_;                        ///< the slab's values, with `to_slab_` only
  RowBuffer spectra_;
  LineSolver lines_;
  std::map<int, std::vector<Watched>> watched_;  ///< by line
  std::vector<double> watched_values_;
  bool has_watched_ = false;
  RowBuffer trial_;  ///< spectra; with watched cells only, as is the next
  RowBuffer line_;
};

}  // namespace slipline
