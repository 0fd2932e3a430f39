#pragma once

#include <vector>

#include "grid/mesh.hpp"

namespace slipline {

/// The condition on the unknown at the sides that are not periodic.
enum class WallCondition { zero_gradient, zero_value };

/// Minus the second derivative along one axis, integrated over each cell: a symmetric matrix K of
/// links between cells. The 2D operator is Kx (x) diag(dy) + diag(dx) (x) Ky.
struct AxisLaplacian {
  const GridAxis& axis;
  WallCondition walls;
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

  /// The conductance between cell i and walls that hold the value 0.
  double leak(int i) const {
    if (axis.periodic() || walls == WallCondition::zero_gradient) return 0;
    return ((i == 0 ? 2 : 0) + (i + 1 == cells() ? 2 : 0)) / axis.width(i);
  }

  /// The groups of cells that are linked, each in the order of its links.
  std::vector<std::vector<int>> chains() const {
    std::vector<std::vector<int>> result(cells() % stride == 0 ? static_cast<unsigned>(stride) : 1);
    int first = 0;
    for (std::vector<int>& chain : result) {
      for (int i = first; chain.empty() || i != first; i = next(i)) chain.push_back(i);
      ++first;
    }
    return result;
  }

  /// The dimension of the null space: a constant on each chain, unless it leaks.
  int nullity() const { return leak(0) > 0 ? 0 : static_cast<int>(chains().size()); }
};

using Laplacian = PerAxis<AxisLaplacian>;

/// The null space of a Laplacian: a constant on each of `dimension` groups of cells. That is none,
/// one, or up to four interleaved grids for the wide operator.
struct NullSpace {
  explicit NullSpace(const Laplacian& laplacian)
      : groups{laplacian.x.nullity(), laplacian.y.nullity()}, dimension(groups.x * groups.y) {}

  int group_of(int i, int j) const { return i % groups.x + groups.x * (j % groups.y); }

  PerAxis<int> groups;
  int dimension;
};

}  // namespace slipline
