#pragma once

#include "numerics/sweep/flux_scheme.hpp"
#include "numerics/time/body_columns.hpp"
#include "numerics/time/stage.hpp"
#include "solvers/incompressible/immersion.hpp"

namespace slipline {

/// What bodies change in the cells of this rank, but for diffusion. A cell that is no node has what
/// the nearest wall holds, and a solid one holds zeros.
///
/// A state holds u and v, any scalars, the face velocities from `faces` on, and then the pressure.
class ImmersedCells {
 public:
  ImmersedCells(const Grid& grid, const Immersion& immersion, int faces);

  /// Throws an Error, on this rank only, if what a wall gives is not finite.
  void set_time(double time);
  /// Sets the cells that take no part.
  void fill(Field& state) const;

  /// As FluxUpdate::Replace. Where a profile would read a cell that takes no part, the flux is
  /// first order: the velocity there is of the order of a cell, so the error is still of
  /// second order.
  void replace_fluxes(Axis axis, const Strip& strip, int j, Row flux) const;
  /// Keeps what a stage makes of row j without the fluxes through its faces, before it is swept.
  void note_stage(const Stage& stage, int j, const Field* forces);
  /// Adds what the walls blow. The sweep has spread the scalars' fluxes over whole cells, and this
  /// gathers them into the capacities.
  void complete_sweep(Field& state) const;
  /// Takes the volume that the walls blow from the `outflows` of row j.
  void subtract_blowing(int j, double* outflows) const;

  /// A node feels the mean over its faces, weighted by their open shares, of the pressure gradient
  /// and of the forces. add_to_gradient and add_to_force add `factor` times the difference that
  /// this makes to the `values` of row j. If the values are `integrals`, they become 0 in the other
  /// cells.
  void add_to_gradient(const Field& state, Axis axis, int j, double factor, bool integrals,
                       double* values) const;
  void add_to_force(const Field& forces, Axis axis, int j, double factor, double* values) const;

  /// Adds what the pressure and advection take from the nodes, and what the `forces` and a uniform
  /// `drive` give to the fluid that the nodes leave out.
  void add_loads(const Field& state, const Field* forces, Point drive, const BodyColumns& columns,
                 Report& report) const;

  /// Calls `visit(Span, widths)` for the parts of row j that hold fluid, with the widths that give
  /// their capacities.
  void each_fluid_part(int j, const std::function<void(Span, const double*)>& visit) const;
  /// The greatest outflow of a cell over its capacity, which limits the step of the scalars.
  double carrying_rate(const Field& state) const;

 private:
  /// A piece of a wall that blows.
  struct Vent {
    const WallPiece* wall;
    double flow = 0;  ///< of volume, into the fluid
    std::vector<double> given{};
  };

  struct Own {
    CellIndex cell;  ///< local
    CellIndex global;
    bool is_node;
    double capacity;
    double fluid;
    std::array<double, 4> shares;
    std::array<bool, 4> sees_node;
    const WallPiece* wall;
    Point place;                  ///< on `wall`
    std::vector<double> given{};  ///< at `place`
    std::vector<double> unmoved{};
    std::vector<Vent> vents{};
    std::vector<double> blown{};  ///< what they add to each variable in the stage in hand
  };

  /// A face with first-order fluxes, for all variables or only for the scalars.
  struct Plain {
    int i;
    bool has_velocity;
  };

  /// The variables that the wall of a cell holds.
  std::span<const int> held_at(const Own& own) const;
  /// The rate at which a vent brings a variable into the fluid.
  double blown_by(const Vent& vent, const Own& own, const Field& state, int variable) const;
  void list_plain_faces(const Immersion& immersion);
  /// The weighted less the plain mean over the two faces, of `on_face(below, above, side)`.
  template <class OnFace>
  double excess(const Own& own, const Field& field, int variable, Axis axis, OnFace on_face) const;
  double gradient_excess(const Own& own, const Field& state, Axis axis) const;
  /// The share of a cell's own value in the interpolant on a face.
  double own_share(const Own& own, SidePlace side) const;
  double outflow(const Own& own, const Field& state, SidePlace side) const;

  const Grid& grid_;
  int faces_;
  std::vector<std::vector<Own>> rows_;
  std::vector<std::vector<Range>> solid_;
  PerAxis<std::vector<std::vector<Plain>>> plain_;  ///< by the row above the face
  mutable RowBuffer widths_;
  std::optional<double> time_;
};

}  // namespace slipline
