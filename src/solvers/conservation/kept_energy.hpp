#pragma once

#include "numerics/time/stage.hpp"

#include <slipline/detail/system.hpp>

namespace slipline {

/// Mends the energy of a gas after its cells have changed, in the two cases in which that is no
/// plain conserved variable. The state leaves out the energy of a swirl, while the fluxes and the
/// sources are those of the whole. And where the sound speed is given, each cell keeps its p / rho.
class KeptEnergy {
 public:
  static bool is_needed(const System& system) {
    const GasRows* gas = system.gas();
    return gas != nullptr && gas->has_energy() && (system.swirl() || !gas->conducts_heat());
  }

  KeptEnergy(const Grid& grid, const System& system)
      : swirl_(system.has_swirl_energy() ? system.swirl() : std::nullopt),
        held_(runs, grid.cells(Axis::x) + margin) {}

  /// Call it before `cells` of `state` change: by sources alone, or by a `stage`.
  void hold(const Field& state, Span cells, const Stage* stage = nullptr);

  /// Call it afterwards, for those cells or a part of them.
  void release(Field& state, Span cells) const;

 private:
  enum { kinetic, mass, energy, squared_speed, runs };

  Batch kinetic_energy(ConstRow q, int i) const;

  std::optional<int> swirl_;
  RowBuffer held_;  ///< by local column
};

}  // namespace slipline
