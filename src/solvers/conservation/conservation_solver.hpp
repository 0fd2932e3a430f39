/// The Solver of conservation laws: gases, shallow water, advection, Burgers' equation and a user's
/// own law.
///
/// ConservationSolver::advance_explicitly is the place to start. It sweeps the block: each row gets
/// the fluxes of the method and the terms, is written, and is checked and measured while it is in
/// cache. The measurements go into the report, and set the next step. Beside bodies a CutCellScheme
/// advances the cells in place of the sweep, and StateRedistribution lets small cells take a whole
/// step.
#pragma once

#include "mesh/halo.hpp"
#include "numerics/methods/methods.hpp"
#include "numerics/sweep/rest_probe.hpp"
#include "numerics/sweep/sweep.hpp"
#include "numerics/sweep/sweep_options.hpp"
#include "numerics/time/state_columns.hpp"
#include "physics/boundaries/body_gradients.hpp"
#include "physics/boundaries/boundaries.hpp"

#include "physics/bodies/moving_bodies.hpp"
#include "solvers/conservation/cut_cell_scheme.hpp"
#include "solvers/conservation/gas_openings.hpp"
#include "solvers/conservation/kept_energy.hpp"
#include "solvers/conservation/local_steps.hpp"
#include "solvers/conservation/prescribed_velocity.hpp"
#include "solvers/conservation/scalar_bounds.hpp"
#include "solvers/conservation/still_statistics.hpp"
#include "solvers/conservation/water_openings.hpp"

namespace slipline {

/// A system of conservation laws, solved by an explicit method. The state is the conserved one.
class ConservationSolver final : public Solver {
 public:
  explicit ConservationSolver(const SolverContext& context);

  void initialize(Field& state, const CellFunction& initial) override;
  void restore(const Field& state, const NamedArrays& memory) override;
  NamedArrays memory() override;
  void assign(Field& state, double time, std::span<const NewValues> changes) override;

  bool begin_step(TimeInterval step) override { return !moving_ || moving_->plan(step); }
  void end_step(bool stands) override;
  void begin_stage(const Stage& stage, RankReport& report) override;
  void advance_sources(const Stage& stage, TimeInterval interval, RankReport& report) override;
  void advance_explicitly(const Stage& stage, std::optional<TimeInterval> then_sources,
                          RankReport& report) override;
  void end_stage(const Stage& stage, RankReport& report) override;
  void integrate_sources(const Field& in, Field& out, TimeInterval interval, const Attempt& attempt,
                         RankReport& report) override;
  void measure(Field& state, double time, RankReport& report) override;

  StepRates rates(const Report& report) const override;
  Bottleneck bottleneck(const Field& state, const Report& report) override;
  const char* overshoot(const Report& before, const Report& after) const override {
    return bounds_.overshoot(before, after);
  }
  std::vector<Forcing> forcings() override;
  std::vector<Extent> extents(const Report& report) const override {
    return columns_.extents(report);
  }
  void hold_to(const Accuracy& accuracy, const Report& report) override;
  void estimate_error(const Field& state, TimeInterval step, const Report& before,
                      RankReport& local) override;
  double error(const Report& report, const Accuracy& /*accuracy*/) const override {
    return terms_.error(report);
  }
  const Field* step_factors() const override {
    return local_steps_ ? &local_steps_->factors() : nullptr;
  }
  std::vector<Box> swept_cells() const override;

  void fill_ghosts(Field& state, double time) override;
  void read(Field& state, double time, const Names& names, const FieldVisit& visit) override;
  std::vector<Total<double>> outflow(Field& state, double time, SidePlace side,
                                     const FaceVisit& visit) override;
  void wall_values(Field& state, double time, std::span<double> values) override;

 private:
  /// A staggered method has no faces for the fluxes of the terms, so they get a sweep of their own.
  bool diffuses_apart() const { return method_.staggered != nullptr && terms_.have_fluxes(); }
  /// The case's options, less what its terms rule out.
  SweepOptions possible_sweep(const SolverContext& context) const;
  /// Empty unless still cells are skipped.
  std::optional<RestTest> rest_test();
  /// The cells in which the sources may not be zero, or in which the fields of `attempt` differ.
  std::vector<Box> restless_cells(const Attempt& attempt) const;
  /// Adds the cells that the sweep has left out to the statistics and the report.
  void add_skipped_cells(const Stage& stage, RankReport& report);
  /// The method's fluxes, or a prescribed velocity's, with the terms and the cut cells.
  std::unique_ptr<FluxUpdate> make_update() const;
  /// As Grid::volumes, with the method's stiffness in the rates that the step must respect.
  RowGeometry geometry(int i, int j) const;
  double wave_rate(const CellStatistics& statistics) const;
  /// Calls `visit(Span)` for the parts of `cells` that hold fluid.
  template <class Visit>
  void each_fluid_part(Span cells, Visit visit) const {
    if (!cut_cells_) return visit(cells);
    cut_cells_->each_free_part(cells, visit, true);
  }
  /// The same for the parts that the sweep advances, and not the CutCellScheme.
  template <class Visit>
  void each_swept_part(Span cells, Visit visit) const {
    if (!cut_cells_) return visit(cells);
    cut_cells_->each_free_part(cells, visit);
  }
  /// Calls `change`, which sets `cells` of `out` from those of `in`, as KeptEnergy needs.
  template <class Change>
  void keeping_energy(const Field& in, Field& out, Span cells, Change change,
                      const Stage* stage = nullptr) {
    if (kept_energy_) kept_energy_->hold(in, cells, stage);
    change();
    if (kept_energy_) kept_energy_->release(out, cells);
  }

  /// Waits for the ghost cells that begin_stage has sent for, and fills those outside the domain.
  void await_ghosts(Field& state);
  /// Fills the ghost cells outside the domain, as GasOpenings::fill.
  void fill_sides(Field& state, bool has_halo = true);
  /// Null unless a side may absorb.
  Absorption* absorption();
  /// Sets `stage.out`, with its ghost cells, to `stage.in` after the fluxes of the terms alone.
  void diffuse(const Stage& stage);
  /// Has `write` set some cells of `stage.out` from `stage.in`, and adds the sources.
  template <class Write>
  void write_with_sources(const Stage& stage, ConstRow before, Span cells, RankReport& report,
                          Write write);
  /// Checks some cells of `state`, and adds them to `statistics` if there is one. The fluid of a
  /// `core` takes the place of the whole cells in the totals.
  void inspect(const Field& state, Span cells, double time, CellStatistics* statistics,
               RankReport& report, const CutCellScheme::Run* core = nullptr) const;
  /// Inspects all of `cells` but the ones that the CutCellScheme advances.
  void inspect_swept(const Field& state, Span cells, double time, CellStatistics* statistics,
                     RankReport& report) const;
  /// Ends the last stage: moves the bodies, carries `stage.out` to the new cut cells, and inspects
  /// the cells that are `unsettled_`.
  void move_bodies(const Stage& stage, RankReport& report);
  /// Collective. As CutCellScheme::add_passed, on every rank.
  std::vector<double> passed_at_walls() const;
  /// Collective. Puts the results of `remap` into `state`. `passed` is of a step of dt.
  void remap_state(const Remap& remap, const std::vector<double>& passed, double dt, Field& state,
                   RankReport& report) const;
  /// Collective. Makes all that depends on the cut cells anew.
  void follow_bodies();
  void find_unsettled();
  /// Inspects the swept `cells` of a stage, but for those that the bodies may yet change.
  void inspect_settled(const Stage& stage, Span cells, RankReport& report);
  /// Lets the bodies know the loads at the start of a run.
  void start_bodies();

  /// Tells a typed law the times of a stage, or of an instant.
  void set_times(double of_fluxes, double of_result) const;
  /// Adds the waves of a typed law that arise between neighbouring cells. Collective.
  void add_speeds_between(Field& state, double time, CellStatistics& statistics);
  /// Adds `statistics`, which has all cells, and the sides to the report.
  void conclude(Field& state, CellStatistics& statistics, double time, RankReport& report);

  SolverContext context_;
  const Grid& grid_;
  const System& system_;
  const Physics& physics_;
  const SchemeOptions& scheme_;
  const MethodEntry& method_;
  Halo halo_;
  Boundaries boundaries_;
  Terms terms_;
  SweepOptions sweep_options_;
  Sweep sweep_;
  PerAxis<RowBuffer> per_width_;  ///< the method's stiffness in each cell, over the cell's width
  std::optional<PrescribedVelocity> prescribed_velocity_;
  std::optional<GasOpenings> openings_;
  std::optional<WaterOpenings> water_openings_;
  std::optional<CutCellScheme> cut_cells_;
  std::unique_ptr<BodyGradients> body_gradients_;  ///< made when first needed
  std::optional<LocalSteps> local_steps_;
  std::optional<KeptEnergy> kept_energy_;
  std::unique_ptr<RowUpdate> update_;
  std::optional<FluxUpdate> diffusion_;      ///< if the solver diffuses_apart
  std::unique_ptr<FluxUpdate> side_fluxes_;  ///< made when first needed
  std::optional<RestProbe> rest_probe_;      ///< likewise
  bool awaits_ghosts_ = false;               ///< in the sweep of the stage in hand
  CellStatistics statistics_{0};             ///< of the last stage in hand
  StillStatistics still_statistics_;
  StateColumns columns_;
  BodyColumns body_columns_;
  ScalarBounds bounds_;
  Slot wave_rate_;
  std::optional<MovingBodies> moving_;
  std::vector<Range> unsettled_;  ///< by local row, the cells that a move of the bodies may change
  std::optional<Report> before_step_;  ///< only if bodies move
};

}  // namespace slipline
