#pragma once

#include "mesh/bodies/solids.hpp"

namespace slipline {

/// A connected part of the fluid in a cell.
struct Fragment {
  /// An open part of a face, in shares of the face from its lower end.
  struct Gap {
    SidePlace face;
    double from;
    double to;
  };

  double fluid = 1;      ///< as a share of the cell's area
  Point centroid{0, 0};  ///< from the cell's centre
  bool has_center = true;
  std::vector<Gap> gaps{};
  std::vector<WallPiece> walls{};
};

/// Sets the area and the centroid of a fragment from its corners, which are in cell widths from the
/// centre of a cell of some `size`.
void measure_polygon(const std::vector<Point>& polygon, Point size, Fragment& fragment);

/// The fragments of any cell. A solid one has none, and one that a thin part splits has several.
std::vector<Fragment> cut_cell(const Solids& solids, CellIndex cell);

/// The place on a face, `share` of the way from its lower end, in cell widths from the cell's
/// centre.
inline Point place_on(SidePlace face, double share) {
  Point place = 0.5 * outward(face);
  place[other(face.normal)] = share - 0.5;
  return place;
}

}  // namespace slipline
