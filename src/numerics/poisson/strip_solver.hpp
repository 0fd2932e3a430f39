#pragma once

#include "numerics/poisson/direct_solver.hpp"
#include "numerics/poisson/strip_level.hpp"

namespace slipline {

/// The DirectSolver for any spacing, on the grid's own blocks. It is the partial-solution form of
/// cyclic reduction (Rossi and Toivanen 1999), with faces between its strips.
///
/// One axis is cut into narrow strips, whose transforms are small matrices. Each strip is solved
/// with zero on its end faces, which leaves sources on those faces. Wider strips solve for those,
/// and need their modes only there, until one strip is the whole axis. On the way back, each level
/// gives the level below the values on its end faces. So only faces travel between ranks.
class StripSolver final : public DirectSolver {
 public:
  /// Collective. `cut` is the axis to cut into strips.
  StripSolver(const Grid& grid, const Laplacian& laplacian, Axis cut);

  void solve(const RightHandSide& rhs, Lines solution, const Feedback& feedback) override;
  void watch(const std::vector<PerAxis<int>>& cells) override;
  void respond(std::span<double> values) override;
  void set_shift(double shift) override;

 private:
  /// Whether the first level keeps its solution for the right-hand side.
  bool is_kept() const { return levels_.size() > 1; }
  bool is_streamed() const { return cut_ == Axis::x && is_kept(); }
  void link_edges();
  void solve_lines(const std::function<ConstLines(Range rows)>& rhs, Lines solution,
                   const Feedback& feedback);
  /// Adds to the sources on the faces between the strips of the first level.
  void reduce(const StripLevel::Cells& cells);
  /// Replaces those sources by the solution there.
  void solve_faces();
  void set_spots(std::span<const double> sources);
  void read_watched(const StripLevel::Cells& cells, bool is_whole, std::span<double> values);

  Axis cut_;
  StripLayout layout_;
  std::vector<std::unique_ptr<StripLevel>> levels_;
  RowBuffer spectra_;
  std::vector<double> faces_;
  std::vector<double> resistances_;  ///< between each face of a line and its two cells
  StarForest upper_edge_;            ///< the block's upper face is a copy of the next one's lower
  RowBuffer rows_;    ///< of the right-hand side: a few, or all if they are needed twice or turned
  RowBuffer turned_;  ///< the block, if the cut axis is y
  std::vector<StripLevel::Spot> spots_;  ///< the watched cells of this block
  std::vector<std::size_t> numbers_;     ///< of the spots, among the watched cells
  Range watched_columns_;
  std::vector<double> watched_values_;
  std::vector<double> kept_faces_;
};

}  // namespace slipline
