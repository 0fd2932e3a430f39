#include "solvers/conservation/conservation_solver.hpp"

#include "expr/formula_driver.hpp"
#include "mesh/bodies/wall_values.hpp"
#include "physics/laws/derived.hpp"

namespace slipline {
namespace {

/// Leaves the fluxes to the terms.
class NoFluxes final : public FluxScheme {
 public:
  explicit NoFluxes(int variables) : variables_(variables) {}

  void start(const Strip& strip) override { faces_ = strip.width() + 1; }
  void x_fluxes(int /*j*/, Row flux) override {
    for (int v = 0; v < variables_; ++v) std::fill_n(flux[v], faces_, 0.0);
  }
  void y_fluxes(int j, Row flux) override { x_fluxes(j, flux); }

 private:
  int variables_;
  int faces_ = 0;
};

}  // namespace

ConservationSolver::ConservationSolver(const Grid& grid, const System& system, const Sides& sides,
                                       const SchemeOptions& options, SweepOptions sweep,
                                       const Forces& forces, Reductions& reductions,
                                       Profile& profile)
    : grid_(grid),
      system_(system),
      sides_(sides),
      scheme_(options),
      method_(method_entry(options.method)),
      profile_(profile),
      forces_(forces),
      terms_(make_terms(grid, system, forces, reductions)),
      sweep_options_{.overlap = sweep.overlap && grid.comm().size() > 1 && !splits_rates() &&
                                !diffuses_apart(),
                     .skip_still = sweep.skip_still && keeps_still()},
      columns_(system.variables(), reductions),
      force_columns_(grid.mesh(), reductions),
      bounds_(system, options, forces, grid.mesh().cuts != nullptr, reductions),
      wave_rate_(reductions.add(Combine::max)) {
  if (grid.mesh().cuts) band_.emplace(grid.mesh());
  block_.emplace(*this);
}

ConservationSolver::Block::Block(ConservationSolver& solver)
    : halo(solver.grid_, solver.state_size(), {0, solver.state_size()}, solver.profile_),
      boundaries(solver.grid_, solver.sides_, solver.system_.roles(), 0, &solver.system_),
      sweep(solver.grid_, solver.state_size(), solver.sweep_options_) {
  const Grid& grid = solver.grid_;
  const int size = solver.state_size();
  for (const auto& term : solver.terms_) term->follow_sides(boundaries);
  if (solver.forces_.velocity) given_flow.emplace(grid, solver.forces_.velocity);
  if (solver.band_) {
    cut_cells.emplace(grid, *solver.band_, solver.system_, boundaries, solver.scheme_,
                      solver.forces_, solver.method_.is_one_step(), solver.profile_);
  }
  if (solver.method_.staggered != nullptr) {
    update = solver.method_.staggered(grid, solver.system_, solver.scheme_);
  } else {
    update = solver.make_update(*this);
  }
  if (solver.diffuses_apart())
    diffusion.emplace(grid, std::make_unique<NoFluxes>(size), solver.terms_, size);

  const auto stiffness = solver.method_.stiffness;
  for (const Axis axis : both_axes) {
    const GridAxis& cells = grid.mesh()[axis];
    per_width[axis] = RowBuffer(1, grid.cells(axis));
    for (int k = 0; k < grid.cells(axis) && grid.ghosts(axis) > 0; ++k) {
      const int i = grid.global(axis, k);
      per_width[axis][0][0][k] = (stiffness != nullptr ? stiffness(cells, i) : 1) / cells.width(i);
    }
  }
}

/// What still cells add to the step's limit is kept, so that must not change with time.
bool ConservationSolver::keeps_still() const {
  for (const Axis axis : both_axes) {
    for (const Side& side : sides_[axis]) {
      // Its ghost cells do not show what such a wall does.
      if (std::ranges::any_of(side, [](const Segment& segment) { return !segment.rubbed.empty(); }))
        return false;
    }
  }
  return !terms_.drive() && !forces_.velocity && !scheme_.body.acts() && !diffuses_apart() &&
         terms_.drivers({}).empty();
}

std::unique_ptr<FluxUpdate> ConservationSolver::make_update(const Block& block) const {
  std::unique_ptr<FluxScheme> fluxes =
      block.given_flow ? with_carried(nullptr, grid_, system_, scheme_, method_.is_one_step(),
                                      block.given_flow->carrier())
                       : method_.fluxes_of(grid_, system_, scheme_);
  FluxUpdate::Replace replace;
  if (block.cut_cells) replace = std::bind_front(&BandFluxes::replace, &block.cut_cells->fluxes());
  return std::make_unique<FluxUpdate>(grid_, std::move(fluxes), terms_, state_size(),
                                      std::move(replace));
}

std::vector<Driver> ConservationSolver::drivers() {
  std::vector<Driver> found = terms_.drivers(block_->boundaries.drivers());
  if (auto flow = driver_of(grid_, "equations.velocity", forces_.velocity))
    found.push_back(std::move(*flow));
  std::ranges::move(body_drivers(grid_, state_size()), std::back_inserter(found));
  return found;
}

void ConservationSolver::follow_grid() {
  for (const auto& term : terms_) term->follow_grid(grid_);
  block_.emplace(*this);
  // As at the start: steady sides are evaluated outside a step, which would flush subnormal
  // numbers.
  RankReport already_reported;
  already_reported.watch([&] { block_->boundaries.set_time(0); });
}

std::vector<Box> ConservationSolver::swept_cells() const {
  std::vector<Box> boxes = block_->sweep.swept();
  for (Box& box : boxes) box = block_->sweep.tiles().cells(box);
  return boxes;
}

RowGeometry ConservationSolver::geometry(int i, int j) const {
  const RowGeometry cells = grid_.geometry(i, j);
  return {cells.dx, block_->per_width.x[0][0] + i, cells.dy * grid_.depth(j),
          block_->per_width.y[0][0][j]};
}

void ConservationSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      set_row(grid_, state[j], j, system_.size(), initial);
      system_.to_conserved(state[j], state[j], grid_.cells(Axis::x));
      // An expression such as -a * 0 gives -0, and a tile that holds it could never sleep.
      transform(state[j], state[j], state[j], system_.size(), grid_.cells(Axis::x),
                [](const Batch& value, const Batch& /*same*/) { return value + 0.0; });
    }
  });
  grid_.comm().agree([&] {
    block_->boundaries.set_time(0);
    if (block_->given_flow) block_->given_flow->set_time(0);
  });
}

/// The way to the primitive variables and back may change the last bit. So a cell that keeps its
/// value is left alone, and so is the gas when only a scalar changes.
void ConservationSolver::assign(Field& state, double /*time*/, std::span<const NewValues> changes) {
  const int width = grid_.cells(Axis::x);
  RowBuffer buffer(system_.size(), width, 2);
  const Row primitive = buffer[0];
  const Row conserved = buffer[1];
  for (const auto& [variable, values] : changes) {
    const Range affected =
        variable < system_.flow().size() ? Range{0, system_.size()} : Range{variable, variable + 1};
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      const double* given = values.data() + std::ptrdiff_t{j} * width;
      system_.to_primitive(state[j], primitive, width);
      const std::vector<double> before(primitive[variable], primitive[variable] + width);
      std::copy_n(given, width, primitive[variable]);
      system_.to_conserved(primitive, conserved, width);
      for (int i = 0; i < width; ++i) {
        if (given[i] == before[static_cast<std::size_t>(i)] ||
            is_solid(grid_.mesh(), {grid_.global(Axis::x, i), grid_.global(Axis::y, j)}))
          continue;
        for (int v = affected.begin; v < affected.end; ++v) state[j][v][i] = conserved[v][i] + 0.0;
      }
    }
  }
}

/// The rates of the terms are part of a Runge-Kutta stage's time derivative. A method that is
/// discrete in time stays second order with half a step of them on either side (Strang splitting).
void ConservationSolver::apply(const Stage& stage, RankReport& report) {
  const bool split = splits_rates();
  const bool unsplit = adds_rates();
  const double half = 0.5 * stage.dt;

  // 1. The ghost cells. With overlap, the sweep waits for those of other ranks when it needs them.
  report.watch([&] {
    block_->boundaries.set_time(stage.time);
    if (block_->given_flow)
      block_->given_flow->set_time(stage.time + (method_.is_one_step() ? half : 0));
  });
  block_->halo.begin(stage.in);
  std::function<void()> await_ghosts = [&] {
    block_->halo.end(stage.in);
    block_->boundaries.fill(stage.in);
  };
  if (sweep_options_.overlap) {
    block_->boundaries.fill(stage.in);  // all but the corners
  } else {
    std::exchange(await_ghosts, nullptr)();
  }

  // 2. What is split from the method: the first half of the rates, and diffusion under `nt`.
  if (split) act_on_block(stage, {stage.time, half}, report);
  diffuse(split ? stage.in_place() : stage);
  const Stage swept = split || diffuses_apart() ? stage.in_place() : stage;

  CellStatistics statistics(stage.last ? system_.size() : 0);
  CellStatistics* measured = stage.last ? &statistics : nullptr;
  CutCellScheme* cut_cells = block_->cut_cells ? &*block_->cut_cells : nullptr;
  if (cut_cells != nullptr) cut_cells->prepare(swept, report);
  block_->sweep.run(swept, await_ghosts, [&](const Box& strip, Span cells) {
    // 3. The fluxes around the row, of the method and of the terms, and the rates in it.
    if (cells.j == strip.y.begin) block_->update->start(swept, strip);
    block_->update->prepare(cells.j);
    const ConstRow rates =
        unsplit ? terms_.rates(stage.in[cells.j] + cells.i, cells, {stage.time}, report)
                : ConstRow{};

    // 4. The new row.
    if (cut_cells != nullptr) cut_cells->hold(swept.in, cells);
    block_->update->write(cells.j);
    if (unsplit) terms_.add(stage.out, cells, stage.weight * stage.dt, rates);
    if (split) terms_.act_alone(stage.out, stage.out, cells, {stage.time + half, half}, report);
    if (cut_cells != nullptr) cut_cells->put_back(stage.out, cells);

    // 5. Its checks and statistics, while it is in cache.
    inspect_swept(stage.out, cells, stage.out_time, measured, report);
  });
  if (cut_cells != nullptr) advance_cut_cells(swept, measured, report);
  if (skips_cells() || cut_cells != nullptr) add_skipped(stage, statistics, report);
  if (stage.last) conclude(stage.out, statistics, stage.out_time, report);
}

/// The sweep has left them as they were, so the rates are those of the stage's input.
void ConservationSolver::advance_cut_cells(const Stage& stage, CellStatistics* statistics,
                                           RankReport& report) {
  for (const CutCellScheme::Run& run : block_->cut_cells->core()) {
    const Span cells = run.cells;
    const ConstRow rates =
        adds_rates() ? terms_.rates(stage.out[cells.j] + cells.i, cells, {stage.time}, report)
                     : ConstRow{};
    block_->cut_cells->write(stage, run);
    if (adds_rates()) terms_.add(stage.out, cells, stage.weight * stage.dt, rates);
    if (splits_rates())
      terms_.act_alone(stage.out, stage.out, cells, {stage.time + 0.5 * stage.dt, 0.5 * stage.dt},
                       report);
    inspect(stage.out, cells, stage.out_time, statistics, report, run.widths.data());
  }
}

void ConservationSolver::add_skipped(const Stage& stage, CellStatistics& statistics,
                                     RankReport& report) {
  report.skipped_cells += cells_in(grid_.block());
  for (const Box& box : swept_cells()) report.skipped_cells -= cells_in(box);
  if (!stage.reuses_output) block_->still_statistics.forget();
  if (!stage.last) return;
  block_->still_statistics.add(
      block_->sweep,
      [&](Span cells, CellStatistics& band) {
        inspect_swept(stage.out, cells, stage.out_time, &band, report);
      },
      statistics);
}

/// Prescribed ghost cells take part, or they would lag behind the cells beside them.
void ConservationSolver::act_on_block(const Stage& stage, Moment moment, RankReport& report) {
  const Range columns = grid_.with_ghosts(Axis::x);
  const Range rows = grid_.with_ghosts(Axis::y);
  for (int j = rows.begin; j < rows.end; ++j) {
    const Span row{columns.begin, j, columns.size()};
    const auto act = [&](Span cells) {
      terms_.act_alone(stage.in, stage.out, cells, moment, report);
    };
    if (block_->cut_cells) {
      copy(stage.in[j] + row.i, stage.out[j] + row.i, state_size(), row.n);
      block_->cut_cells->each_free_part(row, act, true);
    } else {
      act(row);
    }
  }
  block_->boundaries.fill_where(stage.out, false);
}

void ConservationSolver::diffuse(const Stage& stage) {
  if (!block_->diffusion) return;
  FluxUpdate& diffusion = *block_->diffusion;
  block_->sweep.run(stage, {}, [&](const Box& strip, Span cells) {
    if (cells.j == strip.y.begin) diffusion.start(stage, strip);
    diffusion.prepare(cells.j);
    diffusion.write(cells.j);
  });
  block_->halo.exchange(stage.out);
  if (&stage.in != &stage.out) block_->boundaries.fill_where(stage.out, true);
  block_->boundaries.fill_where(stage.out, false);
}

bool ConservationSolver::can_repair() const {
  return std::ranges::count(system_.roles(), Role::positive) > 0;
}

void ConservationSolver::measure(Field& state, double time, RankReport& report) {
  CellStatistics statistics(system_.size());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    inspect_swept(state, {0, j, grid_.cells(Axis::x)}, time, &statistics, report);
  }
  if (block_->cut_cells) {
    for (const CutCellScheme::Run& run : block_->cut_cells->core())
      inspect(state, run.cells, time, &statistics, report, run.widths.data());
    fill_ghosts(state, time);
    block_->cut_cells->find_fluxes({state, nullptr, state, 1, 0, time, time, false}, report);
  }
  conclude(state, statistics, time, report);
}

void ConservationSolver::inspect_swept(const Field& state, Span cells, double time,
                                       CellStatistics* statistics, RankReport& report) const {
  if (!block_->cut_cells) return inspect(state, cells, time, statistics, report);
  block_->cut_cells->each_free_part(
      cells, [&](Span part) { inspect(state, part, time, statistics, report); });
}

void ConservationSolver::inspect(const Field& state, Span cells, double time,
                                 CellStatistics* statistics, RankReport& report,
                                 const double* widths) const {
  const ConstRow q = state[cells.j] + cells.i;
  RowGeometry sizes = statistics != nullptr ? geometry(cells.i, cells.j) : RowGeometry{};
  if (widths != nullptr) sizes.dx = widths;
  const bool admissible = statistics != nullptr ? system_.measure(q, sizes, cells.n, *statistics)
                                                : system_.admissible(q, cells.n);
  if (!admissible) report.fail_in_row(grid_, system_, state, cells);
  if (statistics == nullptr) return;
  terms_.measure(state, q, cells, time, *statistics, report);
  // Scalars cross faces only, and no corners, so their CFL number is a sum: 0.8 at the usual 0.9.
  if (system_.scalars() > 0 && method_.cfl_by_direction && method_.staggered == nullptr) {
    const Batch rate = carrying_rate(q, grid_.geometry(cells.i, cells.j), cells.n);
    statistics->single_rate = max(statistics->single_rate, (grid_.is_2d() ? 0.9 / 0.8 : 1) * rate);
  }
}

void ConservationSolver::conclude(Field& state, CellStatistics& statistics, double time,
                                  RankReport& report) {
  report.watch(
      [&] { block_->boundaries.set_time(time); });  // the next step's first stage finds it done
  block_->boundaries.add_rates(statistics);
  block_->boundaries.add_inlet_rates(state, statistics);
  if (block_->given_flow) {
    report.watch([&] { block_->given_flow->set_time(time); });
    for (int j = 0; j < grid_.cells(Axis::y); ++j)
      report.add(wave_rate_, block_->given_flow->rate({0, j, grid_.cells(Axis::x)}));
  }
  if (terms_.measure_sides()) block_->boundaries.fill(state);
  terms_.conclude(state, time, statistics, report);
  columns_.add(statistics, report);
  if (block_->cut_cells) block_->cut_cells->add_forces(force_columns_, report);
  bounds_.add(statistics, block_->boundaries, report);
  report.add(wave_rate_, wave_rate(statistics));
}

double ConservationSolver::wave_rate(const CellStatistics& statistics) const {
  return max_of_lanes(method_.cfl_by_direction ? statistics.single_rate : statistics.summed_rate);
}

Bottleneck ConservationSolver::bottleneck(const Field& state, const Report& report) {
  Bottleneck fastest = fastest_cell(grid_, "the wave speed", [&](Span cells) {
    if (block_->given_flow) return block_->given_flow->rate(cells);
    CellStatistics statistics(system_.size());
    if (is_solid(grid_.mesh(), {grid_.global(Axis::x, cells.i), grid_.global(Axis::y, cells.j)}) &&
        cells.n == 1)
      return 0.0;
    system_.measure(state[cells.j] + cells.i, geometry(cells.i, cells.j), cells.n, statistics);
    return wave_rate(statistics);
  });
  fastest.raise_to(block_->boundaries.bottleneck());
  fastest.raise_to(terms_.bottleneck(report));
  return fastest;
}

double ConservationSolver::rate(const Report& report) const {
  return report[wave_rate_] + terms_.added_rate(report);
}

void ConservationSolver::fill_ghosts(Field& state, double time) {
  RankReport already_reported;
  already_reported.watch([&] { block_->boundaries.set_time(time); });
  block_->halo.exchange(state);
  block_->boundaries.fill(state);
}

/// It goes in strips, since in 1D a few whole rows would be several copies of the state.
void ConservationSolver::read(Field& state, double /*time*/, const Names& names,
                              const FieldVisit& visit) {
  FieldRows fields(grid_, system_, names, widest_strip(grid_));
  for_each_part({0, grid_.cells(Axis::x)}, strip_width, [&](Range columns) {
    fields.start(state, columns);
    for (int j = 0; j < grid_.cells(Axis::y); ++j)
      visit({columns.begin, j, columns.size()}, fields.row(j));
  });
}

std::vector<Total<double>> ConservationSolver::outflow(Field& state, double time, SidePlace side) {
  RankReport already_reported;
  if (block_->given_flow) already_reported.watch([&] { block_->given_flow->set_time(time); });
  if (block_->cut_cells)
    block_->cut_cells->find_fluxes({state, nullptr, state, 1, 0, time, time, false},
                                   already_reported);
  if (!block_->side_fluxes) block_->side_fluxes = make_update(*block_);
  return block_->side_fluxes->outflow(state, time, side);
}

}  // namespace slipline
