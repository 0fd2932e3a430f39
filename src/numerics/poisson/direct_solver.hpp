#pragma once

#include <functional>
#include <memory>
#include <span>

#include "mesh/grid.hpp"
#include "numerics/poisson/laplacian.hpp"
#include "numerics/poisson/small_matrix.hpp"

namespace slipline {

/// Stores the integral of f over each cell of local row j. May write whole batches. A Poisson takes
/// that over the cell's area, also where the cell is a ring.
using RightHandSide = std::function<void(int j, double* integrals)>;

/// Inverts the Laplacian of a rectilinear grid, exactly: a transform along one axis leaves a
/// tridiagonal system along the other for each mode. The Laplacian's corrections are ignored.
class DirectSolver {
 public:
  /// Collective. A SlabSolver or a StripSolver, as layout.hpp says. Null if neither can do it.
  static std::unique_ptr<DirectSolver> create(const Grid& grid, const Laplacian& laplacian);

  virtual ~DirectSolver() = default;

  /// Takes the solution in the watched cells, and replaces it by sources to add there. Each rank
  /// gets some of the values, and 0 for the others. It must give all the sources.
  using Feedback = std::function<void(std::span<double>)>;

  /// Collective. Asks for each row once and in order, before it sets any of the `solution`. With a
  /// `feedback`, the solution is that for the sources too, at little more than the cost of one
  /// solve.
  virtual void solve(const RightHandSide& rhs, Lines solution, const Feedback& feedback) = 0;

  /// Names the watched cells, by global index, in place of any earlier ones.
  virtual void watch(const std::vector<PerAxis<int>>& cells) = 0;
  /// Collective. Replaces sources in the watched cells by their solution there, as a Feedback gets
  /// it. A Feedback may call it.
  virtual void respond(std::span<double> values) = 0;

  /// Collective. The factors of the previous shift are kept too.
  virtual void set_shift(double shift) = 0;
};

}  // namespace slipline
