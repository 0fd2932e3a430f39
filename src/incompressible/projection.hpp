#pragma once

#include "incompressible/flow_solver.hpp"

namespace slipline {

/// Incompressible flow in u and v, projected after every stage. The potential is the pressure.
///
/// Both projections interpolate the cell velocities to the faces, and correct a cell by the mean
/// of its faces' pressure gradients. The compact one makes the face velocities divergence-free and
/// advects with them. The wide one (Lu and Tadmor 2024, section 4.5) does so for the cell
/// velocities, on a uniform periodic grid.
class ProjectionSolver final : public FlowSolver {
 public:
  ProjectionSolver(const Grid& grid, const System& momentum, const Sides& sides,
                   const SchemeOptions& options, const Forces& forces, Reductions& reductions,
                   Profile& profile);

  void initialize(Field& state, const CellFunction& initial) override;

 private:
  void drop_idle_forces() override;
  int constrain(const Stage& stage) override;
  void fetch_upper_faces(Field& state) override;
  void refresh(Field& state) override;
  void flow_row(const Field& state, int j, Row row) const override;
  void read_potential(Field& state, double time, std::span<double> values) override;

  /// Solves laplacian(p) = div(u, v) / dt.
  int solve_pressure(Field& state, const Field& guess, double dt);
  /// Replaces dt times the force in each cell by dt times its mean over the cell's faces.
  void balance_forces(Field& state, double dt) const;
  /// Subtracts dt grad p.
  void correct(Field& state, double dt);
  /// `scale` times the net volume flux out of each cell of row j, by the cell velocities.
  void cell_outflow(const Field& state, int j, double scale, double* flux) const;

  bool wide_;
  // The three exchanges of a stage, each no deeper than its stencil.
  Halo normal_halo_;  ///< for the divergence
  Halo pressure_halo_;
  Halo velocity_halo_;  ///< for the next stage
  Halo face_halo_;
};

}  // namespace slipline
