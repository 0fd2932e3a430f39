#pragma once

#include "mesh/grid.hpp"

namespace slipline {

/// The variables of an incompressible state: those that the flow carries, the velocities of the
/// faces, the pressure or the stream function, and any drive of the mean flow.
struct StateLayout {
  int carried;

  int face(int normal) const { return carried + normal; }
  int face(Axis normal) const { return face(static_cast<int>(index(normal))); }
  int potential() const { return carried + 2; }
  int drive(Axis axis) const { return potential() + 1 + static_cast<int>(index(axis)); }
};

}  // namespace slipline
