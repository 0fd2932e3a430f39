#pragma once

#include "numerics/poisson/redistribution.hpp"
#include "numerics/poisson/slab_coupling.hpp"
#include "numerics/poisson/transform.hpp"

namespace slipline {

/// Inverts the Laplacian of a rectilinear grid: a transform along one axis leaves a tridiagonal
/// system along the other for each mode. The Laplacian's corrections are ignored.
///
/// Each rank takes a slab of whole lines along the first axis. The slab is the rank's block, unless
/// the process grid cuts the lines: then the ranks that share lines transpose among themselves, and
/// a rank may get no line. The tridiagonal systems stay spread over the slabs, and only the values
/// at the faces between slabs travel.
class DirectSolver {
 public:
  /// Collective. Null if no axis has an affordable transform.
  static std::unique_ptr<DirectSolver> create(const Grid& grid, const Laplacian& laplacian);

  DirectSolver(const Grid& grid, const Laplacian& laplacian, Axis transformed);

  /// Takes the solution in the watched cells, and replaces it by sources to add there. Each rank
  /// gets some of the values, and 0 for the others. It must give all the sources.
  using Feedback = std::function<void(std::span<double>)>;

  /// Collective. Both arrays hold this rank's cells, row by row. With a `feedback`, the solution is
  /// that for the sources too, at little more than the cost of one solve.
  void solve(const double* rhs, double* solution, const Feedback& feedback = {});

  /// Names the watched cells, by global index.
  void watch(const std::vector<PerAxis<int>>& cells);
  /// Collective. Replaces sources in the watched cells by their solution there, as a Feedback gets
  /// it.
  void respond(std::span<double> values);

  /// Collective. The factors of the previous shift are kept too.
  void set_shift(double shift);

 private:
  /// What depends on the shift.
  struct Factors {
    Factors(const DirectSolver& solver, double new_shift);

    double shift;
    TridiagonalSolver tridiagonal;
    SlabCoupling coupling;
  };

  /// A watched cell of this rank's slab.
  struct Watched {
    std::size_t number;
    int line;
    int place;
  };

  void solve_slab(Lines rhs, Lines solution, const Feedback& feedback);
  /// Adds the spectra of sources in the watched cells to `spectra_`.
  void add_watched(std::span<const double> sources);
  int modes() const { return static_cast<int>(transform_->eigenvalues().size()); }
  /// Solves for the spectra in `trial_`, and reads the watched cells.
  void read_watched(std::span<double> values);

  // Below, x is the transformed axis and y the other, whichever they are in the grid.
  const Grid& grid_;
  Axis transformed_;
  AxisLaplacian across_;
  std::unique_ptr<Transform> transform_;
  Range slab_;  ///< along y
  PerAxis<std::ptrdiff_t> block_stride_;
  std::optional<Redistribution> to_slab_;  ///< none if the block is already the slab
  RowBuffer cells_;                        ///< the slab's values, with `to_slab_` only
  RowBuffer spectra_;
  std::vector<Watched> watched_;
  std::vector<Range> watched_lines_;
  std::vector<double> watched_values_;
  RowBuffer trial_;  ///< spectra; with watched cells only, as are the next
  RowBuffer trial_cells_;
  std::unique_ptr<Factors> factors_;
  std::unique_ptr<Factors> spare_factors_;
};

}  // namespace slipline
