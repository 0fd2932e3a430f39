#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "mesh/mesh.hpp"
#include "mesh/rings.hpp"
#include "mesh/sides.hpp"

namespace slipline {

/// The condition on the unknown at a side that is not periodic.
enum class WallCondition { zero_gradient, zero_value };

/// Minus the second derivative along one axis, integrated over each cell: a symmetric matrix K of
/// links between cells. The 2D operator is Kx (x) My + Mx (x) Ky, with the masses M of the cells.
struct AxisLaplacian {
  const GridAxis& axis;
  std::array<WallCondition, 2> walls;  ///< the lower and the upper
  int stride;  ///< between linked cells: 1, or 2 for the wide operator of a uniform periodic axis

  Weighting weighting = Weighting::plane;  ///< any other if the axis is a radius

  int cells() const { return axis.cells(); }
  int next(int i) const { return (i + stride) % cells(); }
  int previous(int i) const { return axis.image(i - stride); }

  double mass(int i) const { return axis.width(i) * section(i); }

  /// The operator of a vector that turns with its ring is symmetric in the vector over this.
  double lever(int i) const { return weighting == Weighting::moment ? axis.center(i) : 1; }

  /// What weighs a cell, and what weighs a face.
  double section(int i) const { return cell_weight(axis, i, weighting) * lever(i); }
  double area(int face) const {
    return face_weight(axis, face, weighting) *
           (weighting == Weighting::moment ? axis.face(face) : 1);
  }

  /// If this is the y axis: what weighs the conductance of any face of a cell in row j.
  double weight_of(int j, SidePlace face) const {
    return face.normal == Axis::x ? section(j) : area(face.upper ? j + 1 : j);
  }

  /// What weighs the right-hand side. That of a stream function is a circulation, and so is plane.
  double load_weight(int i) const {
    return weighting == Weighting::stream ? 1 : cell_weight(axis, i, weighting);
  }

  /// The conductance between cell i and its own lower or upper face.
  double half_link(int i, bool upper) const { return 2 * area(upper ? i + 1 : i) / axis.width(i); }
  /// The conductance between cell i and next(i); none across a wall or to the cell itself.
  double link(int i) const {
    if (next(i) == i || (!axis.periodic() && i + 1 == cells())) return 0;
    return area(i + 1) / (stride * stride * axis.gap(i + 1));
  }
  /// The conductance between previous(i) and cell i.
  double link_back(int i) const { return previous(i) == i ? 0 : link(previous(i)); }

  bool is_dirichlet(bool upper) const {
    return !axis.periodic() && walls[upper ? 1 : 0] == WallCondition::zero_value;
  }
  /// The conductance between cell i and walls that hold the value 0.
  double wall_link(int i) const {
    return (i == 0 && is_dirichlet(false) ? half_link(i, false) : 0) +
           (i + 1 == cells() && is_dirichlet(true) ? half_link(i, true) : 0);
  }

  /// The entry of K on its diagonal.
  double diagonal(int i) const { return link(i) + link_back(i) + wall_link(i); }

  /// The number of groups of cells that are linked.
  int chains() const { return cells() % stride == 0 ? stride : 1; }
  /// The dimension of the null space: a constant on each chain, unless a wall is Dirichlet.
  int nullity() const { return is_dirichlet(false) || is_dirichlet(true) ? 0 : chains(); }
};

/// The operator of -laplacian(u) + shift u = f. With a shift above 0 this is the Helmholtz
/// operator.
struct Laplacian : PerAxis<AxisLaplacian> {
  /// A change of rank one: lowers the conductance between cell (i, j) and another cell or, with no
  /// other cell, between cell (i, j) and a wall that holds 0.
  struct Correction {
    int i;
    int j;
    double conductance;  ///< the amount removed; negative to add conductance
    int other_i = -1;
    int other_j = -1;

    bool joins_cells() const { return other_i >= 0; }
    bool operator==(const Correction&) const = default;
  };

  double shift = 0;
  /// With any correction, the operator does not separate into its two axes.
  std::vector<Correction> corrections{};
  /// If set, the share of a cell's area that the shift counts. A cell of zero capacity must have
  /// f = 0, and no link to a cell of positive capacity.
  std::function<double(int i, int j)> capacity{};
  /// The relative residual at which an iteration may stop, in place of the default.
  std::optional<double> tolerance{};

  /// Set if the corrections are those of bodies that move. It gives the part of the fluid that a
  /// cell is in: 0 for any that reaches a wall which holds 0, and -1 for a solid cell.
  std::function<int(int i, int j)> pocket{};
  /// The corrections that are left out, so that no pocket or solid makes the operator singular.
  std::vector<Correction> links{};

  double capacity_of(int i, int j) const { return capacity ? capacity(i, j) : 1; }
};

/// With no shift, and the same condition on every side. The `weighting` counts only round an axis.
inline Laplacian laplacian_of(const Mesh& mesh, WallCondition walls, int stride = 1,
                              Weighting weighting = Weighting::ring) {
  return {
      {{mesh.x, {walls, walls}, stride},
       {mesh.y, {walls, walls}, stride, mesh.is_axisymmetric() ? weighting : Weighting::plane}}};
}

/// The null space of a Laplacian: a constant on each of `dimension` groups of cells. The dimension
/// is 0 or 1, or up to 4 for the interleaved grids of the wide operator.
struct NullSpace {
  explicit NullSpace(const Laplacian& laplacian)
      : groups{laplacian.x.nullity(), laplacian.y.nullity()},
        dimension(laplacian.shift > 0 ? 0 : groups.x * groups.y) {}

  int group_of(int i, int j) const { return i % groups.x + groups.x * (j % groups.y); }

  PerAxis<int> groups;
  int dimension;
};

}  // namespace slipline
