#pragma once

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// One of the eight cells around another, to which fluid can pass from that within two faces.
struct NearbyCell {
  CellIndex cell;
  CellIndex step;  ///< each -1, 0 or 1
  Point apart;     ///< from centre to centre, also across a periodic side
  int ways;        ///< to get there: 2 for a corner with nothing in between
  double share;    ///< of the face between them that is open, if they have one
};

std::vector<NearbyCell> nearby_cells(const Mesh& mesh, CellIndex cell);

/// For points that lie `apart` from one, the weights of their differences from it in its gradient,
/// by least squares. There is no gradient along a direction in which they hardly spread. `size` is
/// that of a cell.
std::vector<Point> gradient_weights(const std::vector<Point>& apart, Point size);

/// The nearby cells that a small cut cell shares its fluid with, so that they hold `target` of a
/// whole cell together: those behind its widest face, or else more.
std::vector<NearbyCell> partners_of(const Mesh& mesh, CellIndex cell, double target);

}  // namespace slipline
