#pragma once

#include <span>
#include <vector>

#include "mesh/bodies/regions.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

/// The volume that moving walls push into incompressible flow, by global index and the same on
/// every rank. A part of the fluid that has no outlet can take none.
class WallFlows {
 public:
  /// A piece of a wall. Incompressible flow has no detours, so each of those is one too.
  struct Piece {
    CellIndex cell;
    WallPiece wall;
    RigidVector push;  ///< its product with the body's velocity is the flow, over the cell's depth
    std::size_t region;
  };

  /// For the bodies as they are, and the outlets at `time`.
  WallFlows(const Mesh& mesh, const Sides& sides, double time);

  /// In the order of their cells.
  const std::vector<Piece>& pieces() const { return pieces_; }
  /// The flow of each piece, for some `velocities` of the bodies. What a sealed part would gain is
  /// taken off evenly. If that is more than the error of the grid and it `checks`, it throws an
  /// Error.
  std::vector<double> flows(const std::vector<RigidVector>& velocities, bool checks) const;
  /// The same for the bodies' own velocities at a time.
  std::vector<double> flows_at(double time) const;

 private:
  const Mesh& mesh_;
  std::vector<Piece> pieces_;
  std::vector<bool> has_outlet_;   ///< by region, as is the next
  std::vector<bool> is_resolved_;  ///< it has a whole cell
};

}  // namespace slipline
