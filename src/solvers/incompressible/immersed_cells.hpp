#pragma once

#include "numerics/sweep/flux_scheme.hpp"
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
  /// Keeps what a stage makes of the scalars of row j without their fluxes, before it is swept.
  void note_scalars(const Stage& stage, int j, const Field* forces);
  /// The sweep has spread the scalars' fluxes over whole cells, and this gathers them into the
  /// capacities.
  void gather_scalars(Field& state) const;

  /// A node feels the mean over its faces, weighted by their open shares, of the pressure gradient
  /// and of the forces. add_to_gradient and add_to_force add `factor` times the difference that
  /// this makes to the `values` of row j. If the values are `integrals`, they become 0 in the other
  /// cells.
  void add_to_gradient(const Field& state, Axis axis, int j, double factor, bool integrals,
                       double* values) const;
  void add_to_force(const Field& forces, Axis axis, int j, double factor, double* values) const;

  /// Calls `visit(body, force)` for what the pressure and advection take from the nodes, and what
  /// the `forces` and a uniform `drive` give to the fluid that the nodes leave out.
  void each_force(const Field& state, const Field* forces, Point drive,
                  const std::function<void(int, Point)>& visit) const;

  /// Calls `visit(Span, widths)` for the parts of row j that hold fluid, with the widths that give
  /// their capacities.
  void each_fluid_part(int j, const std::function<void(Span, const double*)>& visit) const;
  /// The greatest outflow of a cell over its capacity, which limits the step of the scalars.
  double carrying_rate(const Field& state) const;

 private:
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
  };

  /// A face with first-order fluxes, for all variables or only for the scalars.
  struct Plain {
    int i;
    bool has_velocity;
  };

  /// The variables that the wall of a cell holds.
  std::span<const int> held_at(const Own& own) const;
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
