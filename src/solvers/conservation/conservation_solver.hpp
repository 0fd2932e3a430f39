/// The Solver of conservation laws: gases, advection, Burgers' equation and a user's own law.
///
/// ConservationSolver::apply is one stage, and the place to start. It fills the ghost cells, and
/// sweeps the block: each row gets the fluxes of the method and the terms, is written, and is
/// checked and measured while it is in cache. The measurements go into the report, and set the next
/// step. Beside bodies a CutCellScheme advances the cells in place of the sweep, and
/// StateRedistribution lets the small ones take a whole step.
#pragma once

#include "mesh/halo.hpp"
#include "numerics/methods/methods.hpp"
#include "numerics/sweep/flux_update.hpp"
#include "numerics/sweep/sweep.hpp"
#include "numerics/time/state_columns.hpp"
#include "physics/boundaries/boundaries.hpp"
#include "physics/laws/systems.hpp"
#include "physics/terms/forces.hpp"
#include "solvers/conservation/cut_cell_scheme.hpp"
#include "solvers/conservation/given_flow.hpp"
#include "solvers/conservation/scalar_bounds.hpp"
#include "solvers/conservation/still_statistics.hpp"

namespace slipline {

/// A system of conservation laws, solved by an explicit method. The state is the conserved one.
class ConservationSolver final : public Solver {
 public:
  ConservationSolver(const Grid& grid, const System& system, const Sides& sides,
                     const SchemeOptions& options, SweepOptions sweep, const Forces& forces,
                     Reductions& reductions, Profile& profile);

  int state_size() const override { return system_.size(); }
  void initialize(Field& state, const CellFunction& initial) override;
  void assign(Field& state, double time, std::span<const NewValues> changes) override;
  bool can_repair() const override;
  void apply(const Stage& stage, RankReport& report) override;
  void measure(Field& state, double time, RankReport& report) override;
  double rate(const Report& report) const override;
  double forcing_rate(const Report& report) const override { return terms_.forcing_rate(report); }
  Bottleneck bottleneck(const Field& state, const Report& report) override;
  const char* overshoot(const Report& before, const Report& after) const override {
    return bounds_.overshoot(before, after);
  }
  bool is_forced() const override { return terms_.drive(); }
  std::vector<Driver> drivers() override;
  int steps_at_once() const override { return method_.steps_at_once; }
  bool skips_cells() const override { return sweep_options_.skip_still; }
  std::vector<Box> swept_cells() const override;
  void follow_grid() override;

  const System& advanced() const override { return system_; }
  void fill_ghosts(Field& state, double time) override;
  void read(Field& state, double time, const Names& names, const FieldVisit& visit) override;
  std::vector<Total<double>> outflow(Field& state, double time, SidePlace side) override;

 private:
  /// All that is made for this rank's block, and again when its edges move.
  struct Block {
    explicit Block(ConservationSolver& solver);

    PerAxis<RowBuffer> per_width;  ///< the stiffness of each cell over its width
    Halo halo;
    Boundaries boundaries;
    std::optional<GivenFlow> given_flow;
    std::optional<CutCellScheme> cut_cells;
    std::unique_ptr<RowUpdate> update;
    /// For a staggered method, the fluxes of the terms by themselves.
    std::optional<FluxUpdate> diffusion;
    std::unique_ptr<FluxUpdate> side_fluxes;  ///< made when first needed
    Sweep sweep;
    StillStatistics still_statistics;
  };

  /// Whether the rates of the terms act apart from the fluxes, or within each stage.
  bool splits_rates() const { return terms_.drive() && method_.is_one_step(); }
  bool adds_rates() const { return terms_.drive() && !splits_rates(); }
  bool diffuses_apart() const { return method_.staggered != nullptr && terms_.have_fluxes(); }
  /// Whether a uniform state is sure to stay as it is.
  bool keeps_still() const;
  std::unique_ptr<FluxUpdate> make_update(const Block& block) const;
  /// As Grid::geometry, with the method's stiffness in the rates that the step must respect.
  RowGeometry geometry(int i, int j) const;
  double wave_rate(const CellStatistics& statistics) const;
  /// Sets `stage.out`, with its ghost cells, to `stage.in` after the rates have acted for `moment`.
  void act_on_block(const Stage& stage, Moment moment, RankReport& report);
  /// The same for the fluxes of the terms, which a staggered method has no faces for.
  void diffuse(const Stage& stage);
  /// Checks some cells of `state`, and adds them to `statistics` if there is one.
  /// `widths` takes the place of the cells' own in the totals.
  void inspect(const Field& state, Span cells, double time, CellStatistics* statistics,
               RankReport& report, const double* widths = nullptr) const;
  /// The same for those of them that a sweep advances.
  void inspect_swept(const Field& state, Span cells, double time, CellStatistics* statistics,
                     RankReport& report) const;
  /// Steps 3 to 5 of `apply`, for the cells beside the bodies.
  void advance_cut_cells(const Stage& stage, CellStatistics* statistics, RankReport& report);
  /// Counts the cells that the sweep left out, and after the last stage adds them to `statistics`.
  void add_skipped(const Stage& stage, CellStatistics& statistics, RankReport& report);
  void conclude(Field& state, CellStatistics& statistics, double time, RankReport& report);

  const Grid& grid_;
  const System& system_;
  const Sides& sides_;
  SchemeOptions scheme_;
  const MethodEntry& method_;
  Profile& profile_;
  const Forces& forces_;
  std::optional<Band> band_;
  Terms terms_;
  SweepOptions sweep_options_;
  std::optional<Block> block_;
  StateColumns columns_;
  ForceColumns force_columns_;
  ScalarBounds bounds_;
  Slot wave_rate_;
};

}  // namespace slipline
