#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "mesh/mesh.hpp"

namespace slipline {

/// The condition on the unknown at a side that is not periodic.
enum class WallCondition { zero_gradient, zero_value };

/// Minus the second derivative along one axis, integrated over each cell: a symmetric matrix K of
/// links between cells. The 2D operator is Kx (x) diag(dy) + diag(dx) (x) Ky.
struct AxisLaplacian {
  const GridAxis& axis;
  std::array<WallCondition, 2> walls;  ///< the lower and the upper
  int stride;  ///< between linked cells: 1, or 2 for the wide operator of a uniform periodic axis

  int cells() const { return axis.cells(); }
  int next(int i) const { return (i + stride) % cells(); }
  int previous(int i) const { return axis.image(i - stride); }

  /// The conductance between cell i and next(i); none across a wall or to the cell itself.
  double link(int i) const {
    if (next(i) == i || (!axis.periodic() && i + 1 == cells())) return 0;
    return 1 / (stride * stride * axis.gap(i + 1));
  }
  /// The same between previous(i) and cell i.
  double link_back(int i) const { return previous(i) == i ? 0 : link(previous(i)); }

  bool holds_zero(bool upper) const {
    return !axis.periodic() && walls[upper ? 1 : 0] == WallCondition::zero_value;
  }
  /// The conductance between cell i and walls that hold the value 0.
  double leak(int i) const {
    return ((i == 0 && holds_zero(false) ? 2 : 0) +
            (i + 1 == cells() && holds_zero(true) ? 2 : 0)) /
           axis.width(i);
  }

  /// The entry of K on its diagonal.
  double diagonal(int i) const { return link(i) + link_back(i) + leak(i); }

  /// The number of groups of cells that are linked.
  int chains() const { return cells() % stride == 0 ? stride : 1; }
  /// The dimension of the null space: a constant on each chain, unless it leaks.
  int nullity() const { return holds_zero(false) || holds_zero(true) ? 0 : chains(); }
};

/// The operator of -laplacian(u) + shift u = f. A shift above 0 makes it Helmholtz's.
struct Laplacian : PerAxis<AxisLaplacian> {
  /// Takes some conductance from cell (i, j): that to a side which holds 0 elsewhere, or that to
  /// another cell.
  struct Seal {
    int i;
    int j;
    double leak;  ///< below 0 if it adds some
    int other_i = -1;
    int other_j = -1;

    bool joins_cells() const { return other_i >= 0; }
    bool operator==(const Seal&) const = default;
  };

  double shift = 0;
  /// With any of these, the operator does not separate into its two axes.
  std::vector<Seal> seals{};
  /// If set, the share of a cell's area that the shift counts. A cell that has none must be sealed
  /// off from those that have some, and have f = 0.
  std::function<double(int i, int j)> capacity{};
  /// The relative residual at which an iteration may stop, if that is not the usual one.
  std::optional<double> tolerance{};

  double capacity_of(int i, int j) const { return capacity ? capacity(i, j) : 1; }
};

/// With no shift, and the same condition on every side.
inline Laplacian laplacian_of(const Mesh& mesh, WallCondition walls, int stride = 1) {
  return {{{mesh.x, {walls, walls}, stride}, {mesh.y, {walls, walls}, stride}}};
}

/// The null space of a Laplacian: a constant on each of `dimension` groups of cells. That is none,
/// one, or up to four interleaved grids for the wide operator.
struct NullSpace {
  explicit NullSpace(const Laplacian& laplacian)
      : groups{laplacian.x.nullity(), laplacian.y.nullity()},
        dimension(laplacian.shift > 0 ? 0 : groups.x * groups.y) {}

  int group_of(int i, int j) const { return i % groups.x + groups.x * (j % groups.y); }

  PerAxis<int> groups;
  int dimension;
};

}  // namespace slipline
