#pragma once

#include "numerics/time/body_columns.hpp"
#include "numerics/time/stage.hpp"
#include "solvers/incompressible/immersion.hpp"
#include "solvers/incompressible/state_layout.hpp"
#include "solvers/incompressible/wall_flows.hpp"

namespace slipline {

/// What bodies change in the cells of this rank, but for diffusion. A cell that is no node has what
/// the nearest wall holds, and a solid one holds zeros, or near a moving wall its velocity.
///
/// A state holds u and v, any scalars, the face velocities, and then the pressure.
class ImmersedCells {
 public:
  /// `flows` is null unless bodies move.
  ImmersedCells(const Grid& grid, const Immersion& immersion, const System& carried,
                const WallFlows* flows);

  /// Throws an Error, on this rank only, if what a wall gives is not finite.
  void set_time(double time);
  /// Call it when the bodies have new courses.
  void forget_time() { time_.reset(); }
  /// Sets the cells that take no part.
  void fill(Field& state) const;

  /// Keeps what a stage makes of the cells without the fluxes through their faces, before it is
  /// swept.
  void note_stage(const Stage& stage, const Field* forces);
  /// Adds what the walls blow. The sweep has spread the scalars' fluxes over whole cells, and this
  /// gathers them into the capacities.
  void complete_sweep(Field& state) const;
  /// The volume that the walls blow into a local cell.
  double blown_into(CellIndex cell) const;
  /// Adds what moving walls let into the cells of `state` to its `rates` of change.
  void add_swept(const Field& state, Field& rates) const;
  /// What moving walls have let into this rank's cells in the stages so far: of each variable, and
  /// then of volume.
  const std::vector<double>& let_in() const { return let_in_; }
  /// Takes the volume that the walls blow from the `outflows` of row j.
  void subtract_blowing(int j, double* outflows) const;

  /// A cell feels the pressure gradient and the forces on its faces by Immersion::face_weights.
  /// add_to_gradient and add_to_force add `factor` times the difference that this makes to the
  /// `values` of row j. If the values are `integrals`, they become 0 in the other cells.
  void add_to_gradient(const Field& state, Axis axis, int j, double factor, bool integrals,
                       double* values) const;
  void add_to_force(const Field& forces, Axis axis, int j, double factor, double* values) const;

  /// A small cell that slips is heavier than its fluid, and would keep a part of initial data. This
  /// gives it the rest of the gradient that has just projected those.
  void complete_projection(Field& state) const;

  /// Adds what the pressure and advection take from the cells that take part, and what the `forces`
  /// and a uniform `drive` give to the fluid that those cells leave out.
  void add_loads(const Field& state, const Field* forces, Point drive, const BodyColumns& columns,
                 Report& report) const;

  /// Adds the momentum, relative to a moving wall that it sticks to, which the fluid of the cut
  /// cells has beyond that of their nodes. It swings as the wall crosses the grid, and the nodes'
  /// share swings the other way.
  void add_uncounted_momentum(const Field& state, const BodyColumns& columns, Report& report) const;
  /// The part of add_loads which the pressure gives.
  void add_pressure_loads(const Field& state, const BodyColumns& columns, Report& report) const;
  /// Calls `visit(Span, widths)` for the parts of row j that hold fluid, with the widths that give
  /// their capacities.
  void each_fluid_part(int j, const std::function<void(Span, const double*)>& visit) const;
  /// The greatest outflow of a cell over its capacity, which limits the step of the scalars.
  double carrying_rate(const Field& state) const;

 private:
  /// A piece of a wall that blows or moves, or that the fluid slips along.
  struct Vent {
    const WallPiece* wall;
    double flow = 0;  ///< of volume, into the fluid; that of a ring is over its cell's depth
    std::vector<double> given{};
    std::optional<std::size_t> piece{};  ///< among the WallFlows
    double swept = 0;                    ///< the further flow by which the wall's motion is felt
    Point velocity{0, 0};                ///< of the body
  };
  /// A solid cell that a stencil of the fluid may read.
  struct Lining {
    CellIndex cell;  ///< local
    int body;
  };
  struct Face {
    double share;
    double
        passed_on;  ///< the share through which momentum reaches a cell that takes part, or a side
    bool sees_node;
    double length;
    double per_gap;
    double own_share;    ///< of the cell's value in the linear interpolant
    double force_share;  ///< in that of a force
    double excess;       ///< of its Immersion::face_weights over a half
  };

  struct Own {
    CellIndex cell;  ///< local
    Point center;
    Point size;
    bool is_node;
    bool slips;
    double capacity;
    double inertia;
    double fluid;
    std::array<Face, 4> faces;
    const CutCell* cut;
    const WallPiece* wall;
    Point place;                  ///< on `wall`
    std::span<const int> held{};  ///< the variables that `wall` holds
    std::vector<double> given{};  ///< at `place`
    std::vector<double> unmoved{};
    std::vector<Vent> vents{};
    std::vector<double> blown{};  ///< what they add to each variable in the stage in hand

    bool has_velocity() const { return is_node || slips; }
    /// That its velocity has, as a share of a whole cell's.
    double mass() const { return slips ? inertia : is_node ? 1 : 0; }
    bool holds(int variable) const { return std::ranges::count(held, variable) > 0; }
  };

  Face face_of(const Immersion& immersion, CellIndex cell, SidePlace side) const;
  /// The value of a variable in the fluid that a moving wall lets in or out.
  double swept_value(const Vent& vent, const Own& own, const Field& state, int variable) const;
  void find_linings();
  /// The rate at which a vent brings a variable into the fluid.
  double blown_by(const Vent& vent, const Own& own, const Field& state, int variable) const;
  /// The weighted less the plain mean over the two faces, of `on_face(here, next, side)`.
  template <class OnFace>
  double excess(const Own& own, const Field& field, int variable, Axis axis, OnFace on_face) const;
  double gradient_excess(const Own& own, const Field& state, Axis axis) const;
  /// The pressure of a cell on the walls that its fluid slips along, as a force and a couple.
  RigidVector slip_load(const Own& own, const Field& state) const;
  /// The part of the `forces` and the `drive` on a cell's fluid that the cell does not feel.
  Point unfelt_force(const Own& own, const Field* forces, Point drive) const;
  /// `load` is for a unit of depth, and about the cell's centre.
  void add_load(const Own& own, const RigidVector& load, const BodyColumns& columns,
                Report& report) const;
  double outflow(const Own& own, const Field& state, SidePlace side,
                 Weighting weighting = Weighting::ring) const;

  const Grid& grid_;
  StateLayout layout_;
  std::optional<int> swirl_;
  std::vector<std::vector<Own>> rows_;
  std::vector<std::vector<Range>> solid_;
  mutable RowBuffer widths_;
  std::optional<double> time_;
  const WallFlows* flows_;
  std::vector<Lining> linings_;
  std::vector<double> let_in_;
};

}  // namespace slipline
