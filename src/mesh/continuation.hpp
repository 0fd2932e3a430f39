#pragma once

#include <slipline/limiters/minmod.hpp>

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// Continues a variable from the three cells beside a side to the side, and past it. `cells` are
/// their values, from the side inwards. Slopes count outwards.
class Continuation {
 public:
  static constexpr int depth = 3;
  using Cells = std::array<double, depth>;

  Continuation(const GridAxis& axis, bool upper) {
    const auto width = [&](int k) { return axis.width(upper ? axis.cells() - 1 - k : k); };
    half_ = 0.5 * width(0);
    per_half_ = 1 / half_;
    per_gap_ = {2 / (width(0) + width(1)), 2 / (width(1) + width(2))};
    double passed = 0;
    for (int layer = 0; layer < margin; ++layer) {
      distances_.at(layer) = passed + 0.5 * width(layer);
      passed += width(layer);
    }
  }

  /// Whether every rank at the side has three cells, its ghost cells included.
  static bool fits(const Grid& grid, Axis normal) {
    return grid.mesh()[normal].cells() >= depth && grid.ghosts(normal) >= 2;
  }

  /// From the first cell to the side, at the lesser of the two slopes inside.
  double rise_to_side(const Cells& cells) const {
    return half_ * minmod(slope(cells, 0), slope(cells, 1));
  }
  /// The slope past a side that has the value `on_side`. A jump to that value does not go on.
  double slope_beyond(double on_side, const Cells& cells) const {
    return minmod((on_side - cells[0]) * per_half_, 2 * slope(cells, 0));
  }
  /// From the side to the centre of a ghost cell.
  double distance(int layer) const { return distances_[layer]; }

  /// The first ghost cell on the parabola through the cells, unless `ghost` gives a smoother curve.
  /// This is the choice of an ENO stencil (Harten et al. 1987).
  double smoother_ghost(double ghost, const Cells& cells) const {
    const double span = 2 * half_ + 1 / per_gap_[0];
    const double own = ((ghost - cells[0]) * (0.5 * per_half_) - slope(cells, 0)) / span;
    const double inner = (slope(cells, 0) - slope(cells, 1)) / (1 / per_gap_[0] + 1 / per_gap_[1]);
    return abs(own) <= abs(inner) ? ghost : cells[0] + 2 * half_ * (slope(cells, 0) + inner * span);
  }

 private:
  double slope(const Cells& cells, std::size_t k) const {
    return (cells[k] - cells[k + 1]) * per_gap_[k];
  }

  double half_;  ///< of the first cell's width
  double per_half_;
  std::array<double, 2> per_gap_;
  std::array<double, margin> distances_{};
};

/// Whether no body touches the cells that a Continuation reads beside the local face `along`.
inline bool has_room_to_continue(const Grid& grid, SidePlace side, int along) {
  const Mesh& mesh = grid.mesh();
  if (!mesh.cuts) return true;
  const Axis tangent = other(side.normal);
  CellIndex cell = cell_at_side(mesh, side, mesh[tangent].image(grid.global(tangent, along)));
  for (int depth = 0; depth < Continuation::depth; ++depth) {
    if (mesh.cuts->fluid(cell) < 1) return false;
    cell[side.normal] += side.upper ? -1 : 1;
  }
  return true;
}

/// The local index, along the normal, of the cell `depth` cells inside a side that this rank
/// touches. The ghost cells have a depth below 0.
inline int inside_of(const Grid& grid, SidePlace side, int depth = 0) {
  return side.upper ? grid.cells(side.normal) - 1 - depth : depth;
}

/// That cell of a field, beside the local face `along` of the side.
template <class AnyField>
auto cell_beside(const Grid& grid, AnyField& field, SidePlace side, int along, int depth = 0) {
  const int across = inside_of(grid, side, depth);
  return side.normal == Axis::x ? field[along] + across : field[across] + along;
}

}  // namespace slipline
