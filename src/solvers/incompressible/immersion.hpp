#pragma once

#include <map>

#include <deque>
#include "mesh/cell_numbers.hpp"
#include "mesh/cut_mesh.hpp"
#include "mesh/metrics.hpp"
#include "numerics/poisson/laplacian.hpp"

namespace slipline {

/// What the bodies are to incompressible flow, by global index and the same on every rank.
///
/// Beside a wall that holds a variable, as a no-slip wall does the velocity, it lives at the
/// centres that lie in the fluid, the nodes. Diffusion takes the wall for a neighbour at its true
/// distance (Gibou et al. 2002). The pressure, and a variable beside any other wall, live in every
/// cell that holds fluid, and pass through the open parts of the faces (Ng, Min and Gibou 2009).
class Immersion {
 public:
  /// A cell's part in the diffusion of a variable.
  struct Couplings {
    /// To a wall that holds the variable or transfers it, or that bends the flow that slips on it.
    struct Leak {
      double conductance;
      const WallPiece* wall;
      Point place;
      double depth = 0;  ///< of the centre before a wall that transfers; below 0 behind it
      bool slips = false;
    };

    CellIndex cell;
    double capacity;              ///< as a share of its area; 0 if it takes no part
    std::array<double, 4> faces;  ///< their conductances, as shares of those of whole cells
    std::vector<Leak> leaks;
  };

  explicit Immersion(const Mesh& mesh, Interpolation interpolation = Interpolation::linear);

  /// Of velocities and forces, from the cells to the faces.
  Interpolation interpolation() const { return interpolation_; }

  /// The cut cells, and the others that hold fluid and touch one.
  const std::vector<CellIndex>& rim() const { return rim_; }
  bool is_node(CellIndex cell) const;
  /// Whether the cell past a face is a node too, with no wall between the two. So it is past an
  /// open side.
  bool sees_node(CellIndex cell, SidePlace face) const;
  /// The nearest piece of a wall to a place that is measured from the centre of a cell in the rim,
  /// with the nearest point of the piece, from the same centre. The piece is null if there is none
  /// within a cell.
  std::pair<const WallPiece*, Point> nearest_wall(CellIndex cell, Point place) const;

  /// How much of a scalar a cell stores, as a share of its area. That is its fluid, but a small
  /// cell borrows from its neighbours, so that it can take their step.
  double capacity(CellIndex cell) const;
  /// The same for the momentum of a cell that slips. It is at least half of what is open along each
  /// axis, or the cell would answer a pressure more strongly than its faces, and overshoot.
  double inertia(CellIndex cell) const;

  /// Whether the wall nearest to a cell of the rim holds a variable.
  bool is_held(CellIndex cell, int variable) const;
  /// Whether there is a wall within a cell, and the fluid slips along the nearest one.
  bool slips(CellIndex cell) const;
  bool has_slip() const { return has_slip_; }
  /// Whether the velocity of a cell is an unknown.
  bool has_velocity(CellIndex cell) const { return is_node(cell) || slips(cell); }
  /// The shares that the lower and the upper face have in the force which a cell feels along an
  /// axis. A node takes the mean over what is open. Where the fluid slips, the gradient is the
  /// transpose of the divergence, so that the pressure does no work.
  std::array<double, 2> face_weights(CellIndex cell, Axis axis) const;
  /// The Couplings of the cells of the rim, for a variable of the state. `radii` is the y axis of
  /// its operator.
  std::vector<Couplings> couplings(int variable, const AxisLaplacian& radii) const;

  /// Puts a variable's `couplings` into its operator, which has the conditions on the sides
  /// already.
  void cut_diffusion(const std::vector<Couplings>& couplings, Laplacian& laplacian) const;
  /// Puts the bodies into the operator of the pressure, which is held beside the cells
  /// `at_outlets`.
  void cut_pressure(const std::vector<CellIndex>& at_outlets, Laplacian& laplacian) const;

 private:
  /// What is asked again and again of a cell.
  struct Surroundings {
    /// Its own walls and those of the cells around, each with the way to the centre of its cell.
    std::vector<std::pair<const WallPiece*, Point>> walls;
    std::pair<const WallPiece*, Point> nearest;  ///< to its centre
    std::array<std::optional<bool>, 4> sees_node{};
  };
  Surroundings& around(CellIndex cell) const;
  std::pair<const WallPiece*, Point> nearest_in(const Surroundings& own, CellIndex cell,
                                                Point place) const;
  bool find_node_past(CellIndex cell, SidePlace face) const;
  /// The first wall on the way from a node to the centre past a face, and how far that is as a
  /// share of the way.
  std::pair<const WallPiece*, double> wall_ahead(CellIndex cell, SidePlace face) const;
  /// Of a piece of the wall in a cell; above 0 where the body is convex, and 0 at a corner.
  double curvature(CellIndex cell, const WallPiece& wall) const;
  Couplings couple(CellIndex cell, int variable, const AxisLaplacian& radii) const;

  const Mesh& mesh_;
  const CutMesh& cuts_;
  Interpolation interpolation_;
  bool has_slip_;
  std::vector<CellIndex> rim_;
  CellNumbers numbers_;        ///< of the cells of the rim
  std::vector<double> loans_;  ///< of capacity, by those numbers
  mutable CellNumbers surveyed_;
  mutable std::deque<Surroundings> surroundings_;
};

}  // namespace slipline
