#pragma once

#include <slipline/detail/row.hpp>

#include "mesh/mesh.hpp"

namespace slipline {

/// Where an axis is a radius, each cell is a ring or a shell, and its two faces along the radius
/// differ. This says which power of the radius weighs the faces and the cells in a balance.
enum class Weighting {
  plane,   ///< none, as for the circulation round a cell's section
  ring,    ///< r, as for a mass
  moment,  ///< r^2, as for angular momentum, and for the diffusion of a vector that turns with a
           ///< ring
  stream,  ///< 1 / r, as for Stokes's stream function
};

/// The weight of a cell and of a face along a radius, up to a common factor.
double cell_weight(const GridAxis& radii, int cell, Weighting weighting);
double face_weight(const GridAxis& radii, int face, Weighting weighting);

/// The distance from the axis at which a flux through a face along the radius has its moment.
double moment_arm(const GridAxis& radii, int face);

/// How the fluxes of a variable count.
inline Weighting flux_weighting(Role role) {
  if (role == Role::vorticity) return Weighting::plane;
  return role == Role::swirl ? Weighting::moment : Weighting::ring;
}

/// The same for the diffusion of incompressible flow, which is plane unless it is axisymmetric.
inline Weighting diffusion_weighting(const Mesh& mesh, Role role) {
  if (!mesh.is_axisymmetric()) return Weighting::plane;
  return role == Role::scalar || role == Role::x_velocity ? Weighting::ring : Weighting::moment;
}

/// The weights of the two y faces of a row of cells, over that of the cells.
struct FaceShares {
  double lower = 1;
  double upper = 1;

  double of(bool is_upper) const { return is_upper ? upper : lower; }
};

/// For the mesh's row j. Both are 1 unless the flow is axisymmetric.
inline FaceShares face_shares(const Mesh& mesh, int j, Weighting weighting = Weighting::ring) {
  if (!mesh.is_axisymmetric()) return {};
  const double own = cell_weight(mesh.y, j, weighting);
  return {face_weight(mesh.y, j, weighting) / own, face_weight(mesh.y, j + 1, weighting) / own};
}

/// Tables of the rings or shells of one rank's block, by local index.
class Rings {
 public:
  enum Quantity {
    radius,
    per_radius,  ///< of the cell that a ghost cell copies
    spread,      ///< as in RowGeometry; it changes its sign in a wall, as the radial velocity does
    // On the lower face of a cell.
    per_face_radius,  ///< 0 on the axis
    /// r d(q / r)/dr is `turn_above` times the value above, less `turn_below` times that below.
    turn_below,
    turn_above,
    ring_curvatures,
    moment_curvatures = ring_curvatures + 2,
    quantities = moment_curvatures + 2
  };

  /// A cell loses the plane difference of its fluxes along the radius, and each flux times these.
  struct Curvatures {
    Coefficient lower;
    Coefficient upper;

    Batch loss(int i, const double* below, const double* above) const {
      return lower.at(i) * load(below + i) + upper.at(i) * load(above + i);
    }
  };

  Rings() = default;
  /// For `count` cells along the radius of a curved mesh, from the cell `first` on.
  Rings(const Mesh& mesh, int first, int count);

  Axis radial() const { return radial_; }

  /// For the cells of row j, from cell i on.
  Coefficient of(int quantity, int i, int j) const {
    if (radial_ == Axis::x) return {table_[0][quantity] + i};
    return {nullptr, table_[0][quantity][j]};
  }

  Curvatures curvatures(Weighting weighting, int i, int j) const {
    if (weighting == Weighting::plane) return {};
    const int first = weighting == Weighting::ring ? ring_curvatures : moment_curvatures;
    return {of(first, i, j), of(first + 1, i, j)};
  }

 private:
  Axis radial_ = Axis::y;
  RowBuffer table_;
};

}  // namespace slipline
