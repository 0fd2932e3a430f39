#pragma once

#include "mesh/field.hpp"
#include "physics/boundaries/surfaces.hpp"

namespace slipline {

/// Gradients in this rank's cells along the bodies, where a plain difference would read a cell that
/// has no value. They are fitted to the cells around, and to the velocity of a wall that the fluid
/// sticks to.
class BodyGradients {
 public:
  BodyGradients(const Grid& grid, const System& system);

  /// Calls `visit(i, gradient)` for those of `cells`, counted from the first. `gradient(variable)`
  /// is that of the velocity or the density. The ghost cells of `state` must be filled.
  template <class Visit>
  void each_cell(const Field& state, Span cells, double time, Visit visit) const {
    for (const Fit& fit : rows_[cells.j]) {
      if (fit.column < cells.i || fit.column >= cells.i + cells.n) continue;
      visit(fit.column - cells.i,
            [&](int variable) { return gradient(state, fit, variable, time); });
    }
  }

 private:
  /// A local cell, or a place on a wall.
  struct Sample {
    CellIndex cell;
    const WallPiece* wall;
    Point place;
    Point weight{0, 0};                        ///< of its difference from the first sample
    mutable std::array<double, 3> velocity{};  ///< with the swirl
    mutable std::optional<double> time{};      ///< of that velocity of the wall
  };
  struct Fit {
    int column;
    std::vector<Sample> of_velocity;
    std::vector<Sample> of_density;
  };

  std::vector<Sample> samples_of(CellIndex cell, bool of_velocity) const;
  Point gradient(const Field& state, const Fit& fit, int variable, double time) const;

  const Grid& grid_;
  int first_velocity_;
  std::optional<int> swirl_;
  std::vector<std::vector<Fit>> rows_;
};

}  // namespace slipline
