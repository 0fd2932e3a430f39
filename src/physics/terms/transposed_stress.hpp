#pragma once

#include "mesh/metrics.hpp"
#include "mesh/row_ring.hpp"
#include "mesh/strip.hpp"

namespace slipline {

/// The part of the stress of incompressible flow that the diffusion of u and v leaves out:
///
///   nu ((grad u)^T - div u I).
///
/// Its second term is zero. With it, a face needs only the velocities at its two corners, and the
/// fluxes of a uniform viscosity cancel exactly. Round an axis, the force on v is the plane
/// divergence of these fluxes.
class TransposedStress {
 public:
  TransposedStress(const Grid& grid, const Metrics& metrics)
      : grid_(grid),
        metrics_(metrics),
        corners_(2, widest_strip(grid), 2),
        radial_(1, widest_strip(grid), 2) {}

  /// Forgets the rows of the strip before.
  void start() { corners_.clear(); }

  /// As Term::add_fluxes. The strip's u and v need the corners of their ghost cells.
  void add_fluxes(Axis axis, const Strip& strip, int j, const double* viscosity, Row flux);

  /// As Term::add_ring_forces.
  void add_forces(const Strip& strip, int j, Row rates) const;

 private:
  /// u and v at the lower left corners of the cells of row j.
  ConstRow corners(const Strip& strip, int j);

  const Grid& grid_;
  const Metrics& metrics_;
  RowRing corners_;
  RowBuffer radial_;  ///< the flux of v above the latest two rows
};

}  // namespace slipline
