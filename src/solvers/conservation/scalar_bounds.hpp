#pragma once

#include "physics/boundaries/boundaries.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// Finds a step that takes a scalar of a gas past the values that it had and that the sides give.
/// The fluxes rule that out unless more mass passes through a cell than it holds, as it can at a
/// strong contact in supersonic flow. A shorter step is the cure.
class ScalarBounds {
 public:
  /// A scalar has bounds if no source changes it or the density, no wall gives its flux, and its
  /// profiles are limited. With bodies or local steps it watches nothing, since no shorter step
  /// would cure what they do.
  explicit ScalarBounds(const SolverContext& context);

  void add(const CellStatistics& statistics, const Boundaries& boundaries, Report& report) const;

  /// The name of a scalar that has left its bounds between two reports, or null.
  const char* overshoot(const Report& before, const Report& after) const;

 private:
  /// The greatest value of `sign` times a scalar.
  struct Bound {
    const char* name;
    int variable;
    double sign;
    Slot in_cells;
    Slot on_sides;
  };

  std::vector<Bound> bounds_;  ///< the two of a scalar follow each other
};

}  // namespace slipline
