#pragma once

#include "mesh/cut_mesh.hpp"

namespace slipline {

/// One of the eight neighbours of a cell that fluid can reach through at most two faces.
struct NearbyCell {
  CellIndex cell;
  CellIndex step;  ///< each -1, 0 or 1
  Point apart;     ///< from centre to centre, also across a periodic side
  int ways;        ///< the open paths to the neighbour: 2 for an unobstructed corner
  double share;    ///< the open fraction of the shared face; 0 for a corner neighbour
};

std::vector<NearbyCell> nearby_cells(const Mesh& mesh, CellIndex cell);

/// Those, and the cells behind its detours.
std::vector<NearbyCell> linked_cells(const Mesh& mesh, CellIndex cell);

/// Least-squares weights w: the gradient at a point p is the sum of w[k] (q(p + apart[k]) - q(p)).
/// The gradient is zero along a direction in which the offsets hardly spread, compared with the
/// `size` of a cell.
std::vector<Point> gradient_weights(const std::vector<Point>& apart, Point size);

/// The neighbours that a small cut cell merges with, to reach `target` of a whole cell's volume:
/// the cells behind the widest open face, or more cells if that volume is too small.
std::vector<NearbyCell> merging_neighbours(const Mesh& mesh, CellIndex cell, double target);

}  // namespace slipline
