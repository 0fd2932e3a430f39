#pragma once

#include "expr/cell_evaluator.hpp"
#include "physics/water/shallow_water.hpp"

namespace slipline {

/// Manning's friction, which slows a discharge m at the rate g n^2 |m| / h^(7/3). That is without
/// bound at a shore, so it is taken implicitly wherever it is fast.
class BedFriction {
 public:
  BedFriction(const Grid& grid, const WaterOptions& water, bool one_step)
      : manning_(grid, water.manning), g_(water.law.g), one_step_(one_step) {}

  /// Manning's n in some cells. It lasts until the next call.
  const double* roughness(Span cells) { return manning_.evaluate(cells, 0)[0]; }

  /// The rate for a unit of discharge.
  Batch resistance(const Batch& n, const Batch& depth) const {
    const Batch h = max(depth, Batch(ShallowWater::dry));
    return g_ * square(n) / (square(h) * xsimd::cbrt(h));
  }

  /// Adds the friction of a step `dt` from the states `q` to `rates`. The other forces alone would
  /// give `middle` after half of it.
  ///
  /// A share theta is taken at the end of the step, which has a closed form. Theta tends to 1 where
  /// friction is fast. Elsewhere it is what keeps second order: 1/2 for a whole step, and 0 for a
  /// stage. A steady state is exact for any theta.
  [[gnu::flatten]] void add(Span cells, ConstRow q, ConstRow middle, double dt, Row rates) {
    using Water = ShallowWater;
    const double* n = roughness(cells);
    for (int i = 0; i < cells.n; i += lanes) {
      const auto before = load<3>(q, i);
      const auto free = Batch(2.0) * load<3>(middle, i) - before;
      const auto size = [](const Batch& x, const Batch& y) { return sqrt(square(x) + square(y)); };
      const Batch free_size = size(free[Water::x_velocity], free[Water::y_velocity]);
      const Batch old_size = size(before[Water::x_velocity], before[Water::y_velocity]);
      if (all(free_size + old_size == Batch(0.0))) continue;
      const Batch old_rate = resistance(load(n + i), before[Water::depth]) * old_size;
      const Batch later = resistance(load(n + i), free[Water::depth]);
      const Batch at_start =
          (one_step_ ? 0.5 : 1.0) / (1.0 + 2 * dt * max(old_rate, later * free_size));
      const Batch at_end = (1.0 - at_start) * later;
      const auto left = free - (dt * at_start * old_rate) * before;
      const Batch left_size = size(left[Water::x_velocity], left[Water::y_velocity]);
      const Batch kept = 2.0 / (1.0 + sqrt(1.0 + 4 * dt * at_end * left_size));
      for (const int v : {Water::x_velocity, Water::y_velocity}) {
        store(rates[v] + i, load(rates[v] + i) - (at_start * old_rate * before[v] +
                                                  at_end * square(kept) * left_size * left[v]));
      }
    }
  }

 private:
  CellEvaluator manning_;
  double g_;
  bool one_step_;
};

}  // namespace slipline
