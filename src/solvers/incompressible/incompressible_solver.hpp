/// The Solvers of incompressible flow: ProjectionSolver in u and v, and VorticitySolver.
///
/// The parts of a stage are in incompressible_solver.cpp, in their order. A sweep advects the
/// variables with the face velocities, and adds the terms. ImplicitDiffusion follows, if the case
/// asks for it. Then `project` solves a Poisson equation, for the pressure or the stream function,
/// which gives new face velocities with no divergence. StagePasses repeats those two where
/// diffusion is fast; implicit_half.cpp has that part of the solver. OpenSides handles inlets and
/// outlets. With bodies, the Immersion describes the cells along them, and the `Immersed` classes
/// correct what the sweep gets wrong in those cells.
#pragma once

#include "mesh/halo.hpp"
#include "mesh/metrics.hpp"

#include "numerics/sweep/flux_update.hpp"
#include "numerics/sweep/sweep.hpp"
#include "numerics/time/state_columns.hpp"
#include "physics/bodies/moving_bodies.hpp"
#include "physics/boundaries/body_gradients.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "solvers/context.hpp"
#include "solvers/incompressible/immersed_cells.hpp"
#include "solvers/incompressible/immersed_fluxes.hpp"
#include "solvers/incompressible/implicit_diffusion.hpp"
#include "solvers/incompressible/implicit_error.hpp"
#include "solvers/incompressible/open_scalars.hpp"
#include "solvers/incompressible/shear_rate.hpp"
#include "solvers/incompressible/stage_passes.hpp"
#include "solvers/incompressible/state_layout.hpp"

namespace slipline {

/// What the two forms of incompressible flow share. A state holds the variables that the flow
/// carries, then the normal velocity at each cell's lower x and y face, then the potential: the
/// unknown of the Poisson equation, p or psi. The drive of a MeanFlow may follow. Between calls, a
/// state has the ghost cells of the carried variables, and the velocity on every face of this
/// rank's cells.
class IncompressibleSolver : public Solver {
 public:
  void assign(Field& state, double time, std::span<const NewValues> changes) final;

  void begin_stage(const Stage& stage, RankReport& report) final;
  void advance_explicitly(const Stage& stage, std::optional<TimeInterval> then_sources,
                          RankReport& report) final;
  void solve_implicit(const Stage& stage) final;
  void constrain(const Stage& stage, RankReport& report) final;
  bool needs_another_pass(const Stage& stage, RankReport& report) final;
  void end_stage(const Stage& stage, RankReport& report) final;
  bool is_split() const final { return terms_.are_split(); }
  void integrate_sources(const Field& in, Field& out, TimeInterval interval, const Attempt& attempt,
                         RankReport& report) final;
  void measure(Field& state, double time, RankReport& report) final;

  StepRates rates(const Report& report) const final {
    return terms_.added_to(report[flow_rate_], report);
  }
  Bottleneck bottleneck(const Field& state, const Report& report) final;
  std::vector<Forcing> forcings() final;
  double diffusion_rate(const Report& report) const final {
    return max(traits_.constant_diffusion_rate, terms_.varying_diffusion_rate(report));
  }
  std::vector<Extent> extents(const Report& report) const final;
  void split_sources(bool splits) final { terms_.split(splits); }
  void hold_to(const Accuracy& accuracy, const Report& report) final;
  void estimate_error(const Field& state, TimeInterval step, const Report& before,
                      RankReport& local) final;
  double error(const Report& report, const Accuracy& accuracy) const final;

  void read(Field& state, double time, const Names& names, const FieldVisit& visit) final;
  std::vector<Total<double>> outflow(Field& state, double time, SidePlace side,
                                     const FaceVisit& visit) final;

 protected:
  /// The variables of a row of flow_row().
  enum Diagnostic { u, v, vorticity, x_speed, y_speed, net_outflow, diagnostics };

  /// The context's system is that of the carried variables, which have the roles `carried_walls` in
  /// a wall.
  IncompressibleSolver(const SolverContext& context, const std::vector<Role>& carried_walls,
                       WallCondition potential_walls, Feedback feedback);

  /// Finds the faces and the potential of a `state` whose cells have been given a new flow. The
  /// cells of `before` hold the old flow.
  virtual void adopt_flow(Field& state, const Field& before, double time) = 0;
  /// Takes what the form needs from the input of a stage, before the sweep overwrites the input.
  /// May change sources_.
  virtual void before_sweep(const Stage& /*stage*/, RankReport& /*report*/) {}
  /// Completes the explicit half of the stage.
  virtual void after_sweep(const Stage& /*stage*/) {}
  /// Comes before the diffusion in each pass, and returns what pushes the velocity meanwhile. If
  /// the implicit half `has_forces`, it may change them in sources_.
  virtual ImplicitDiffusion::Push before_diffusion(const Stage& /*stage*/, bool /*has_forces*/) {
    return {};
  }
  /// Puts dt times the forces, which `state` has taken, into the form that a pressure can balance.
  virtual void balance_forces_in(Field& /*state*/, double /*dt*/) const {}
  /// Makes the ghost cells of the potential those of the next pass's guess.
  virtual void complete_guess(Field& /*state*/) {}
  /// Finds the faces and the potential of a `state` whose flow the integrated sources have just
  /// changed by sources_, in a `duration`.
  virtual void absorb_impulse(Field& state, double time, double duration) = 0;
  /// The Poisson solve of a stage, and the new face velocities. Returns the iterations.
  virtual int project(const Stage& stage) = 0;
  /// A stage finds the velocity on the upper faces of the block itself. In a state that came from
  /// elsewhere, such as a checkpoint, the next rank holds that velocity.
  virtual void fetch_upper_faces(Field& /*state*/) {}
  /// Evaluates what the sides and the bodies give. Throws an Error, on this rank only, if that is
  /// not finite.
  virtual void set_time(double time);
  /// Adds the forces on the bodies, and the drive, to the report of a step.
  virtual void measure_forces(Field& /*state*/, RankReport& /*report*/) {}
  /// If bodies move, these two take the place of measure_forces. The loads are then means over the
  /// step, to which each stage adds, and the last stage ends with the move.
  virtual void add_stage_loads(const Stage& /*stage*/, RankReport& /*report*/) {}
  virtual void move_bodies(const Stage& /*stage*/, RankReport& /*report*/) {}
  /// Collective. Makes all that depends on the cut cells anew.
  virtual void follow_bodies();
  /// Fills the ghost cells of a state whose own cells are known. The vorticity form also finds the
  /// face velocities here, from the stream function.
  virtual void complete_state(Field& state) = 0;
  /// The Diagnostic variables of row j. The speeds limit the step.
  virtual void flow_row(const Field& state, int j, Row row) const = 0;
  /// The field `p` or `psi` on this rank's cells, row by row.
  virtual void read_potential(Field& state, double time, const std::string& name,
                              std::span<double> values) = 0;
  /// The row that the terms take for row j of `state`.
  virtual ConstRow row_for_terms(const Field& state, int j) { return state[j]; }

  int state_size() const { return potential() + (physics_.mean_velocity ? 3 : 1); }
  StateLayout layout() const { return {carried_.size()}; }
  int face_velocity(Axis axis) const { return layout().face(axis); }
  int potential() const { return layout().potential(); }
  Slot poisson_iterations() const { return poisson_iterations_; }
  int width() const { return grid_.cells(Axis::x); }
  int height() const { return grid_.cells(Axis::y); }

  /// The rate at which they empty, if that limits the step.
  double rate_in_cut_cells(const Field& state) const;

  /// The sources that find_sources is to find.
  enum class Sources {
    all,
    of_stages,      ///< all but those that the cells integrate
    explicit_half,  ///< of the stage in hand; the others become 0
    implicit_half,  ///< the others stay as they are
  };

  /// Sets sources_, if there are any.
  void find_sources(const Field& state, double time, Sources which, RankReport& report);
  /// Collective. Lets the terms read the shear rate of `state`, which needs its ghost cells.
  void find_shear_rate(const Field& state) {
    if (shear_rate_) shear_rate_->find(state, carried_boundaries_, body_gradients_.get());
  }

  /// Collective. Finds the shear rate, and then the diffusivities that vary.
  void find_diffusivities(const Field& state, double time) {
    find_shear_rate(state);
    if (implicit_) implicit_->find_diffusivities(state, time);
  }

  /// The state whose pressure acts in the pass in hand.
  const Field& acting(const Stage& stage) const { return is_first_pass() ? stage.in : stage.out; }
  /// Calls `visit(cells, widths)` for the fluid cells of row j, as ImmersedCells::each_fluid_part.
  void each_fluid_part(int j, const std::function<void(Span, const double*)>& visit) const;
  /// An exchange of some ghost cells of a state.
  Halo halo_of(const std::vector<Halo::Part>& parts) {
    return {grid_, state_size(), parts, profile_};
  }
  /// The net volume flux out of each cell of row j, by the face velocities, less what bodies blow
  /// into it unless the state is a mere `change`. That of a ring is over its depth.
  void face_outflow(const Field& state, int j, double* flux, bool is_a_change = false) const;

  /// Collective: the mean over the domain of a variable.
  double mean(const Field& state, int variable) const;
  /// The ghost cells of the carried variables. The bounds of a scalar need the corners, and so does
  /// a viscosity that varies.
  Halo::Part carried_ghosts() const {
    return {{0, carried_.size()},
            grid_.ghosts(),
            carried_.scalars() > 0 || immersion_ != nullptr ||
                physics_.diffusivities.varying_viscosity};
  }

  SolverContext context_;
  const Grid& grid_;
  const System& carried_;
  const Physics& physics_;
  Profile& profile_;
  Metrics metrics_;
  std::unique_ptr<WallFlows> wall_flows_;  ///< null unless bodies move
  std::unique_ptr<Immersion> immersion_;   ///< null without bodies, as are the next three
  std::unique_ptr<ImmersedCells> immersed_cells_;
  std::unique_ptr<ImmersedFluxes> immersed_fluxes_;
  std::unique_ptr<BodyGradients> body_gradients_;
  Sides potential_sides_;
  Boundaries carried_boundaries_;
  Boundaries potential_boundaries_;
  std::unique_ptr<ShearRate> shear_rate_;  ///< may be null
  Terms terms_;
  std::optional<Field> sources_;  ///< the sources, with a layer of ghost cells
  FluxUpdate advection_;
  Sweep sweep_;
  SidedPoisson poisson_;
  std::optional<ImplicitDiffusion> implicit_;
  bool has_implicit_diffusion_;
  std::optional<MovingBodies> moving_;

 private:
  /// Makes the parts from wall_flows_ to body_gradients_, and returns the Immersion.
  const Immersion* immerse();
  void measure_flow(const Field& state, double time, RankReport& report);

  /// Lets the integrated sources act on `state`, and completes it with the sides at `time`.
  void integrate(Field& state, TimeInterval interval, double time, RankReport& report);
  /// Chooses the half of the stage in which the sources act, and makes the first guess.
  void begin_implicit_half(const Stage& stage);
  bool is_first_pass() const { return !passes_ || passes_->is_first(); }
  bool acts_implicitly(int variable) const {
    return has_implicit_sources_ && physics_.diffusivities.diffuses(variable);
  }

  bool has_transfers_;
  std::optional<OpenScalars> open_scalars_;
  std::optional<StagePasses> passes_;  ///< only with implicit diffusion
  std::optional<ImplicitError> implicit_error_;
  double diffusion_rate_ = 0;  ///< at the start of the step in hand, as is the next
  double wave_rate_ = 0;
  bool has_implicit_sources_ = false;  ///< in the stage in hand, as is the next
  bool guesses_fields_ = false;
  Field guess_;  ///< made when first needed, as are the gains
  Field gains_;
  RankReport* report_ = nullptr;   ///< of the stage in hand
  double earlier_iterations_ = 0;  ///< of the Poisson solves of the stages before it

  StateColumns columns_;
  Slot kinetic_energy_;
  Slot enstrophy_;
  Slot max_divergence_;
  Slot poisson_iterations_;
  Slot flow_rate_;
  std::optional<Slot> greatest_pressure_;  ///< only where its rounding must be known
  Slot unsettled_;                         ///< whether the passes of a stage gave up
  RowBuffer diagnostics_;
};

}  // namespace slipline
