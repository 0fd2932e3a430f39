#pragma once

#include "numerics/time/body_columns.hpp"
#include "physics/boundaries/side_gradients.hpp"
#include "solvers/incompressible/immersed_faces.hpp"
#include "solvers/incompressible/incompressible_solver.hpp"
#include "solvers/incompressible/mean_flow.hpp"
#include "solvers/incompressible/open_sides.hpp"
#include "solvers/incompressible/rhie_chow.hpp"

namespace slipline {

/// Incompressible flow in u and v, projected after every stage. The potential is the pressure.
///
/// Both projections interpolate the cell velocities to the faces, and correct a cell by the mean
/// of its faces' pressure gradients. The compact one makes the face velocities divergence-free and
/// advects with them. The wide one (Lu and Tadmor 2024, section 4.5) does so for the cell
/// velocities, on a uniform periodic grid.
class ProjectionSolver final : public IncompressibleSolver {
 public:
  explicit ProjectionSolver(const SolverContext& context);

  void initialize(Field& state, const CellFunction& initial) override;
  void restore(const Field& state, const NamedArrays& memory) override;
  NamedArrays memory() override;
  bool begin_step(TimeInterval step) override;
  void end_step(bool stands) override;
  void wall_values(Field& state, double time, std::span<double> values) override;

 private:
  void adopt_flow(Field& state, const Field& before, double time) override;
  void before_sweep(const Stage& stage, RankReport& report) override;
  void after_sweep(const Stage& stage) override;
  ImplicitDiffusion::Push before_diffusion(const Stage& stage, bool has_forces) override;
  void balance_forces_in(Field& state, double dt) const override;
  void complete_guess(Field& state) override;
  void absorb_impulse(Field& state, double time, double duration) override;
  int project(const Stage& stage) override;
  void set_time(double time) override;
  void measure_forces(Field& state, RankReport& report) override;
  void add_stage_loads(const Stage& stage, RankReport& report) override;
  void move_bodies(const Stage& stage, RankReport& report) override;
  void follow_bodies() override;
  void fetch_upper_faces(Field& state) override;
  void complete_state(Field& state) override;
  void flow_row(const Field& state, int j, Row row) const override;
  void read_potential(Field& state, double time, const std::string& name,
                      std::span<double> values) override;

  /// Whether the faces have the corrections of RhieChow: with implicit viscosity, and with bodies.
  bool has_corrections() const {
    return immersion_ || (implicit_ && !wide_ && physics_.diffusivities.is_viscous());
  }
  /// Whether the old pressure acts in a stage, so that the projection finds only its rise.
  bool is_incremental() const { return has_corrections() || (keeps_energy_ && !wide_); }
  /// Takes the divergence from velocities that no stage has made.
  void project_given(Field& state, double time);
  /// Takes from the cells and the faces the gradient of the pressure that acts for `dt`. Returns
  /// the iterations, as do the next two.
  int project_cells(Field& state, const Field& guess, double dt, double time);
  int project_by_chorin(const Stage& stage);
  int project_increment(const Stage& stage);
  /// The acceleration of `state`, with the pressure as its potential. One that a stage is
  /// `to_start_from` leaves out idle forces, and the inlets' acceleration, which may not last a
  /// step.
  Field find_pressure(Field& state, double time, bool to_start_from);

  /// The time for which the pressure acts in a stage.
  double pressure_dt(const Stage& stage) const {
    return (has_corrections() ? stage.implicit.share : stage.weight) * stage.dt;
  }

  void measure_drive(const Field& state, RankReport& report) {
    if (mean_flow_) mean_flow_->measure(drive_in(state) + split_drive_, report);
  }
  void measure_loads(Field& state, RankReport& report);
  /// Sets the tolerance of the Poisson solves among moving bodies.
  void set_wall_tolerance(double tolerance, double time);
  /// Adds the rate at which a variable passes into a wall, from a cell at y = `height`.
  void add_leak(int variable, const Immersion::Couplings::Leak& leak, double height, double amount,
                Report& report) const;
  void add_uncounted_momentum(const Field& state, double weight, Report& report);
  /// Adds what the nodes that a move has covered still had, beyond the values of the wall.
  void add_covered(const Remap& remap, const Field& state, double time, double dt,
                   Report& report) const;
  /// Collective. The loads that measure_forces has put into `report`, with their resistance in a
  /// step of dt.
  std::vector<FluidLoad> fluid_loads(const Report& report, double dt);
  /// Collective. Of the fluid that a body must push aside, or drag along within dt.
  Resistance added_mass(int body, double dt);
  /// Collective. Gives the cells that a move has uncovered the values of those beside them.
  void fill_uncovered(const Remap& remap, Field& state) const;
  /// This rank's part of the total of each scalar, by variable, and then of the volume.
  std::vector<double> scalar_totals(const Field& state) const;
  /// Collective. Changes each scalar along the walls, within its range there, to have its `totals`.
  void restore_totals(const std::vector<double>& totals, Field& state) const;
  /// Takes the divergence that a move has left, by an impulse which counts as a pressure over dt.
  void project_moved(Field& state, double time, double dt, RankReport& report);
  Field response_to_impulse(Axis axis);
  /// Follows the projection of a stage.
  void keep_mean_flow(const Stage& stage);
  Point drive_in(const Field& state) const {
    return mean_flow_ ? mean_flow_->drive_in(state) : Point{0, 0};
  }

  /// As ImplicitDiffusion::Push, by the pressure and the drive of `state`.
  void add_pressure_force(const Field& state, Axis axis, double factor, int j,
                          double* integrals) const;
  /// Lets the pressure of row j, whose next row lies `up` away, act on its `cells` for dt.
  void push_row(const double* p, std::ptrdiff_t up, double dt, int j, Row cells) const;
  /// Makes the face velocities from the cells and the Rhie-Chow corrections.
  void set_faces(Field& state);
  /// Solves for the pressure that takes the divergence from the face velocities in a unit of time.
  int solve_from_faces(Field& state, double time, bool is_a_change);

  void read_fluid_pressure(const Field& state, std::span<double> values) const;
  void center_pressure(Field& state) const;

  /// Gives sources_ its ghost cells.
  void complete_sources(bool drops_idle);
  /// Fills the ghost cells that the divergence reads: u along x, and v along y.
  void fill_normal_ghosts(Field& state);
  /// The ghost cells outside the domain.
  void fill_pressure(Field& state) const;
  /// Sets the face velocities of inlets and upper outlets.
  void close_sides(Field& state) const;

  /// Solves laplacian(p) = div(u, v) / dt.
  int solve_from_cells(Field& state, const Field& guess, double dt, double time);
  int solve_poisson(const RightHandSide& rhs, Field& state, const Field& guess, double time);
  /// Subtracts dt grad p. Unless the state `has_faces`, the face velocities are made from the
  /// cells.
  template <bool has_faces>
  void subtract_pressure_gradient(Field& state, double dt);
  /// `scale` times the net volume flux out of each cell of row j, by the cell velocities.
  void cell_outflow(const Field& state, int j, double scale, double* flux) const;

  bool wide_;
  bool keeps_energy_;
  bool has_outlet_;
  Diffusivity viscosity_;  ///< only if it has_corrections
  Boundaries force_boundaries_;
  std::optional<OpenSides> open_;
  // Each exchange is no deeper than its stencil.
  Halo normal_halo_;  ///< for the divergence
  Halo pressure_halo_;
  Halo velocity_halo_;                 ///< for the next stage
  Halo face_halo_;                     ///< for fetch_upper_faces
  std::optional<RhieChow> rhie_chow_;  ///< only if it has_corrections
  std::optional<Halo> force_halo_;
  Field old_pressure_;  ///< only with an incremental projection
  std::optional<ImmersedFaces> immersed_faces_;
  BodyColumns body_columns_;
  SideGradients side_gradients_;
  bool has_free_sides_;  ///< along which the fluid need not stick
  std::optional<MeanFlow> mean_flow_;
  Point split_drive_{0, 0};  ///< against the integrated sources that ended the step
};

}  // namespace slipline
