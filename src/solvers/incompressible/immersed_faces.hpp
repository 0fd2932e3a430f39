#pragma once

#include "numerics/time/stage.hpp"
#include "solvers/incompressible/diffusivity.hpp"
#include "solvers/incompressible/immersion.hpp"
#include "solvers/incompressible/state_layout.hpp"

namespace slipline {

/// The velocities of this rank's faces that bodies touch, over the whole face. Through the open
/// part the velocity follows a profile which rises in proportion to the distance from the wall,
/// plus a correction as in RhieChow, which relaxes towards what the force less the pressure
/// gradient drives. Where the fluid slips, the profile is the interpolant of the two cells.
///
/// A state holds u and v first, the face velocities from `faces` on, and then the pressure. Its u
/// and v need the corners of their ghost cells.
class ImmersedFaces {
 public:
  ImmersedFaces(const Grid& grid, const Immersion& immersion, int faces, Diffusivity viscosity);

  /// Throws an Error, on this rank only, if what a wall gives is not finite.
  void set_time(double time);
  void forget_time() { time_.reset(); }
  /// As RhieChow::advance. The time must be that of `stage.in`.
  void advance(const Stage& stage);
  /// As RhieChow::respond, with all the forces.
  void respond(const Stage& stage, const Field& acting, const Field* forces, Point drive);
  void forget_corrections() {
    for (Face& face : faces_) face.correction = 0;
  }
  /// Replaces what RhieChow::set_faces gives.
  void set_faces(Field& state) const;
  /// Before bodies move, `widen` gives each face the velocity of its open part, or else of its
  /// cells. Afterwards, `narrow` keeps that in the part which is open then. A face that was shut
  /// takes its profile.
  void widen(Field& state) const;
  void narrow(Field& state, const CutMesh& before) const;
  /// As set_faces, for a field of accelerations, in which only the `forces` count at these faces.
  void set_accelerations(Field& rates, const Field* forces) const;
  /// Takes back the part of a correction by dt grad p that went through what is shut.
  void shut(Field& state, double dt) const;

 private:
  /// A point of a wall, with the component of its velocity that a face needs.
  struct OnWall {
    const WallPiece* wall = nullptr;
    Point place{0, 0};
    double given = 0;
  };

  struct Node {
    CellIndex cell;  ///< local
    double weight;
    OnWall nearest{};
  };

  struct Place {
    Axis normal;
    CellIndex above;  ///< local
    double per_gap;
    double share_below;  ///< in the interpolant
  };

  struct Face : Place {
    double share;
    CellIndex cell;  ///< of the mesh, whose `side` it is
    SidePlace side;
    bool slips = false;
    /// What the correction feels of the pushes on the face before, this one, and the one after.
    std::array<double, 3> felt{};
    std::vector<Node> nodes{};
    OnWall nearest{};
    double correction = 0;
    double before = 0;  ///< the correction in the stage's input
    double rate = 0;    ///< at which that relaxes
  };

  Place place_of(Axis normal, CellIndex above) const;
  void add_face(const Immersion& immersion, CellIndex cell, SidePlace side);
  double profile(const Face& face, const Field& state) const;
  static double interpolate(const Place& face, const Field* forces);
  double pressure_gradient(const Place& face, const Field& state) const;
  double& velocity(const Face& face, Field& state) const;
  void clear_solid(Field& state) const;

  const Grid& grid_;
  Interpolation interpolation_;
  StateLayout layout_;
  Diffusivity viscosity_;
  std::vector<Face> faces_;
  std::vector<std::vector<Range>> solid_;
  std::optional<double> time_;
};

}  // namespace slipline
