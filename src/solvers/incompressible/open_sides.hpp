#pragma once

#include "mesh/cut_mesh.hpp"
#include "mesh/metrics.hpp"
#include "numerics/poisson/poisson.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "solvers/incompressible/state_layout.hpp"

namespace slipline {

/// What inlets and outlets add to the projection. An inlet gives the velocity of its faces, and
/// the pressure gradient there is that of the next face. An outlet gives the pressure, and the
/// velocity has no gradient there.
///
/// Flow that comes back through an outlet would bring in energy without bound. So it meets the
/// stress u U / 2, with U its normal velocity (Braack and Mucha 2014). That fades where more enters
/// a segment than leaves, so a pressure that drives the flow is held as it is given.
///
/// Unless a call names a time, the sides are as of the latest Boundaries::set_time.
class OpenSides {
 public:
  /// A state holds u and v first, the face velocities from `faces` on, and then the pressure.
  /// `duration` is that of the run.
  OpenSides(const Grid& grid, const Metrics& metrics, const Sides& sides, Boundaries& boundaries,
            int faces, double duration);

  /// Finds what the bodies leave open of the sides.
  void follow_bodies();

  /// Collective. Finds the outlets' pressure and drag for the flow `state`.
  void find_stresses(const Field& state);
  /// Lets the outlets' drag act for `dt`.
  void add_drag(Field& state, double dt) const;

  // The `hold_` functions say what the outlets are to hold in the next Poisson solve, in place of
  // the pressure of find_stresses.
  void hold_zero();
  /// The given pressure, on faces that have opened since find_stresses.
  void hold_new_faces();
  /// The given pressure on all faces, less the suction of find_stresses.
  void hold_given();
  /// How much the pressure has risen since `state`.
  void hold_rise_since(const Field& state);

  /// What the held values add to the right-hand side of the Poisson solve.
  std::vector<Poisson::PointSource> sources() const;
  /// Replaces the mirror images of the pressure.
  void fill_pressure(Field& state) const;
  /// Replaces the mirror images of the normal force.
  void fill_forces(Field& forces) const;

  void shut_all_but_outlets(Field& state) const;
  /// Sets the face velocities of the inlets and walls.
  void impose_inflow(Field& state) const;
  /// Collective. Makes the ghost cells of `rates` stand for the acceleration of the inlets at
  /// `time`, or else for none.
  void impose_acceleration(Field& rates, std::optional<double> time) const;
  /// A state is stored with the lower faces of its cells. This sets the face velocities of upper
  /// outlets to what the other faces of their cells leave, with the flow that bodies give to a
  /// cell.
  void close_upper_outlets(Field& state, const std::function<double(CellIndex local)>& blown) const;

 private:
  /// A face of this rank on a side.
  struct Face {
    SidePlace side;
    PerAxis<int> cell;
    const Segment* segment;
    ConstRow given;
    double share;  ///< that no body covers

    int normal() const { return static_cast<int>(index(side.normal)); }
    double given_pressure() const { return *given[segment->slot("p")]; }
    int along() const { return cell[other(side.normal)]; }
    int outward() const { return side.upper ? 1 : -1; }
  };

  /// On a face of an outlet.
  struct Stress {
    std::optional<double> pressure;
    double suction = 0;  ///< by which backflow lowers the given pressure
  };

  struct Drag {
    Face face;
    double rate;  ///< of the velocity along the side
  };

  /// The faces whose condition has a `trait`.
  std::vector<Face> faces(bool BoundaryCondition::*trait) const;
  std::vector<double> accelerations(const std::vector<Face>& inlets, double time) const;
  /// A variable `depth` cells inwards from the cell of a face. Ghost cells have a depth below 0.
  template <class AnyField>
  static auto& at(AnyField& field, int variable, const Face& face, int depth = 0) {
    return field[face.cell.y][variable]
                [face.cell.x - face.outward() * depth * field.stride(face.side.normal)];
  }
  template <class AnyField>
  auto& velocity(AnyField& state, const Face& face) const {
    return at(state, layout_.face(face.normal()), face, face.side.upper ? -1 : 0);
  }
  /// Whether a body shuts the far face of its cell.
  bool is_walled_in(const Face& face) const;
  double length(const Face& face) const;
  double area(const Face& face) const;
  /// As FaceShares, for a face of its cell.
  double ring_share(const Face& face, SidePlace which) const;
  double depth(const Face& face) const;
  /// The Spacing of the face between the first and the second cell.
  Spacing<double> next_face(const Face& face) const;
  Stress& stress(const Face& face);
  double pressure(const Face& face) const;

  const Grid& grid_;
  const Sides& sides_;
  Boundaries& boundaries_;
  bool may_have_outlet_;
  SubCommunicator alike_;  ///< the ranks for which that is the same
  const Metrics& metrics_;
  StateLayout layout_;
  double duration_;
  PerAxis<std::array<std::vector<Stress>, 2>> stresses_;  ///< by the place along a side
  std::array<std::vector<double>, 4> shares_;  ///< of the faces of each side that no body covers
  std::vector<Drag> drags_;
};

}  // namespace slipline
