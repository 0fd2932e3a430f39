#pragma once

#include "mesh/strip.hpp"
#include "solvers/incompressible/immersion.hpp"
#include "solvers/incompressible/state_layout.hpp"

namespace slipline {

/// The advective fluxes of this rank's faces at which the sweep would read a cell that takes no
/// part, or overfill a small one.
///
/// The upwind cell has a minmod slope towards the face, if it has fluid behind it. Beside a wall
/// that holds a variable it has none, so that the flux into the wall is known from two cells. The
/// variable differs there from the wall's by the order of a cell, so the error is still small.
class ImmersedFluxes {
 public:
  /// A state holds the carried variables, and the face velocities from `faces` on. The `fractions`
  /// are counted among the scalars.
  ImmersedFluxes(const Grid& grid, const Immersion& immersion, int faces,
                 const std::vector<int>& fractions);

  /// Call it before the sweep, which overwrites the cells.
  void find(const Field& state);
  /// As FluxUpdate::Replace.
  void replace(Axis axis, const Strip& strip, int j, Row flux) const;

 private:
  struct Face {
    int i;
    int first;  ///< the first variable whose flux is replaced: u, or the first scalar
    /// By variable, whether the cell below the face has a slope, and the cell above.
    std::vector<std::array<bool, 2>> has_slope;
    std::vector<double> fluxes;
  };

  Face face_between(const Immersion& immersion, CellIndex below, CellIndex above, Axis axis) const;

  const Grid& grid_;
  StateLayout layout_;
  std::vector<int> fractions_;
  PerAxis<std::vector<std::vector<Face>>> rows_;  ///< by the row above the face
};

}  // namespace slipline
