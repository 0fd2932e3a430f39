#pragma once

#include "physics/boundaries/boundaries.hpp"
#include "solvers/conservation/cut_cell_diffusion.hpp"
#include "solvers/conservation/state_redistribution.hpp"

namespace slipline {

/// The fluxes through the faces and the walls of the NearWallCells that touch this rank's cells.
/// Two ranks that share a face both work it out, from the same numbers.
class CutCellFluxes {
 public:
  /// Collective. A scheme that is `one_step` takes the fluxes half a step on.
  CutCellFluxes(const SolverContext& context, const NearWallCells& near_wall,
                const Boundaries& sides, bool one_step, const ScalarRanges& ranges,
                const StateRedistribution& redistribution);

  /// Collective. The ghost cells past the sides of the domain must be filled. The cells will take a
  /// step of `dt`.
  void find(const Stage& stage, double dt, RankReport& report);

  const CutCellReconstruction& profiles() const { return profiles_; }
  /// Puts the fluxes in the place of a sweep's own, as Term::add_fluxes.
  void replace(Axis axis, const Strip& strip, int j, Row flux) const;
  /// What one of this rank's core cells gains in dt. It writes whole batches.
  void find_gain(std::size_t cell, double dt, double* gain) const;
  /// For each scalar, the least and the greatest value that the bodies in such a cell drive it to.
  void find_wall_bounds(std::size_t cell, double time, double* bounds) const;

  /// A piece of a body in this rank's cells. All of its loads are for a unit of area.
  struct Piece {
    int body;
    std::size_t number;  ///< in the order of CutMesh::each_wall
    Point place;
    double pressure = 0;
    double shear = 0;      ///< anticlockwise round the body
    double heat = 0;       ///< into the gas
    double impedance = 0;  ///< of the gas, against a motion into it; only if the body moves
    double friction = 0;   ///< likewise, against any motion
  };
  /// Calls `visit(piece, wall, flux, carried)` for each, always in one order. The flux is into the
  /// body. `carried` is the part of it that crosses only since a step holds a moving wall still.
  template <class Visit>
  void each_piece(Visit visit) const {
    for (std::size_t k = 0; k < pieces_.size(); ++k)
      visit(pieces_[k], walls_[k], fluxes_[faces_.size() + k], carried_[k]);
  }

 private:
  /// A face or a wall of a core cell.
  struct Surface {
    std::size_t flux;
    double area;   ///< below 0 if the flux is inwards
    Point normal;  ///< of the flux
    Point reach;   ///< from the centroid
    double arm;    ///< of a flux of swirl
  };

  /// A face that a sweep needs.
  struct Replacement {
    int i;
    std::size_t flux;
  };

  /// A face on a side of the domain.
  struct SideFace {
    std::size_t cell;
    SidePlace side;
    Point reach;  ///< from the centroid
    const Segment& segment;
  };

  static std::vector<const NearWallCells::Face*> own_faces(const Grid& grid,
                                                           const NearWallCells& near_wall);
  std::vector<std::size_t> cells_at_faces() const;
  void list_face(std::size_t k);
  void find_face_fluxes(const Stage& stage, RankReport& report);
  SideFace side_face(const NearWallCells::Face& face) const;
  /// What the segment gives at some `widths` of the cell past the face.
  BoundaryValues given_past(const Stage& stage, const SideFace& face, double widths) const;
  /// The primitive state of the first ghost cell.
  void read_ghost(const Stage& stage, const SideFace& face, double* w) const;
  /// The state past the face, where `inside` is that within.
  void find_outside(const Stage& stage, const SideFace& face, const double* inside,
                    double* outside) const;
  std::optional<Outside> diffused_outside(const Stage& stage, const SideFace& face) const;
  void find_wall_fluxes(const Stage& stage, double dt, RankReport& report);
  void find_typed_wall_fluxes(const TypedRows& law);
  /// Where the flux of wall k goes, and whether it points against the axis that it is stored along.
  std::pair<double*, bool> flux_of_wall(std::size_t k);
  /// What a wall gives, with the velocity that the gas has on it.
  BoundaryValues values_of(const WallFace& wall, double time) const;
  /// Adds what crosses a wall that blows, has the `pressure`, and retreats at a speed.
  void add_blowing(const WallFace& wall, const BoundaryValues& given, double pressure,
                   double retreat, double* flux) const;
  /// The velocity of the body of wall k there; zero for a wall on a side.
  Point velocity_of(std::size_t k, double time) const;
  /// The speed at which that takes the wall away from the gas, which will take a step of dt.
  double retreat_of(std::size_t k, double time, double dt) const;
  /// Adds the work of a piece that retreats, and the gas that follows it.
  void add_retreat(std::size_t k, double retreat, double* flux);
  const RowFlux& flux_for(const Stage& stage, Axis axis) const {
    return (stage.attempt.guard_positivity ? guarded_flux_ : flux_)[axis];
  }

  const Grid& grid_;
  const NearWallCells& near_wall_;
  const System& system_;
  const Boundaries& sides_;
  const StateRedistribution& redistribution_;
  bool one_step_;
  PerAxis<RowFlux> flux_;
  PerAxis<RowFlux> guarded_flux_;
  std::vector<const NearWallCells::Face*> faces_;  ///< the x faces first
  CutCellReconstruction profiles_;
  std::optional<CutCellDiffusion> diffusion_;
  std::vector<WallFace> walls_;  ///< the bodies' walls, and then the walls on the sides
  std::vector<Piece> pieces_;
  std::vector<std::size_t> walled_faces_;  ///< of the walls on the sides
  std::vector<std::vector<Surface>> surfaces_;
  PerAxis<std::vector<std::vector<Replacement>>> replacements_;  ///< by the row above the face
  NearWallValues fluxes_;   ///< of the faces, and then of the bodies' walls
  NearWallValues carried_;  ///< of the pieces
  RowBuffer rows_;
};

}  // namespace slipline
