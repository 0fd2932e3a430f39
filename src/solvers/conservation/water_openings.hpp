#pragma once

#include "physics/boundaries/boundaries.hpp"
#include "physics/water/shallow_water.hpp"

namespace slipline {

/// The inlets and outlets of shallow water. Each holds one quantity, and takes the other from the
/// Riemann invariant that reaches it from inside.
class WaterOpenings {
 public:
  WaterOpenings(const Boundaries& sides, const ShallowWater& law, int variables)
      : sides_(sides), law_(law), variables_(variables) {}

  /// Changes the ghost cells, which must hold copies of the cells inside.
  void fill(Field& state) const;
  /// Gives an inlet the flux of its ghost cells, so that just its discharge enters, and seals the
  /// walls.
  void replace(Axis axis, const Strip& strip, int j, Row flux) const;

 private:
  /// Its velocity is along the outward normal.
  struct Stream {
    double h;
    double u;
  };

  Stream at_inlet(Stream inside, Stream given) const;
  Stream at_outlet(Stream inside, double depth) const;

  const Boundaries& sides_;
  ShallowWater law_;
  int variables_;
};

}  // namespace slipline
