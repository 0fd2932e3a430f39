#include "solvers/conservation/conservation_solver.hpp"

#include "numerics/sweep/round_off.hpp"
#include "physics/boundaries/surfaces.hpp"
#include "physics/forcing.hpp"
#include "physics/typed/typed_rows.hpp"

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

/// In one dimension, the cell at a centre has a large face for its volume, and so needs a shorter
/// step. These factors keep unlimited profiles stable up to the CFL number of a plane.
double stiffness_at_the_centre(const Mesh& mesh, const MethodEntry& method) {
  if (!mesh.is_curved() || mesh.radial_axis() != Axis::x || mesh.x.face(0) > mesh.x.width(0))
    return 1;
  if (mesh.geometry == Geometry::spherical) return method.is_one_step() ? 2.2 : 1.5;
  return method.is_one_step() ? 1.25 : 1;
}

/// Calls `visit(Span)` for each row of each box.
template <class Visit>
void each_row(const std::vector<Box>& boxes, Visit visit) {
  for (const Box& box : boxes) {
    for (int j = box.y.begin; j < box.y.end; ++j) visit(Span{box.x.begin, j, box.x.size()});
  }
}

}  // namespace

ConservationSolver::ConservationSolver(const SolverContext& context)
    : context_(context),
      grid_(context.grid),
      system_(context.system),
      physics_(context.physics),
      scheme_(context.scheme),
      method_(method_entry(scheme_.method)),
      halo_(grid_, system_.size(), {0, system_.size()}, context.profile),
      boundaries_(grid_, context.sides, system_.roles(), 0, &system_),
      terms_(context.for_terms(boundaries_, Feedback::none)),
      sweep_options_(possible_sweep(context)),
      sweep_(grid_, system_.size(), sweep_options_.overlap, rest_test()),
      still_statistics_(context.reductions, system_.size()),
      columns_(system_.variables(), context.reductions),
      body_columns_(grid_.mesh(), system_, context.reductions),
      bounds_(context),
      wave_rate_(context.reductions.add(Combine::max)) {
  traits_ = {.state_size = system_.size(),
             .steps_at_once = method_.steps_at_once,
             .has_sources = terms_.have_sources(),
             .can_repair = std::ranges::count(system_.roles(), Role::positive) > 0 ||
                           system_.has_depth() ||
                           (system_.typed() != nullptr && system_.typed()->has_positives()),
             .skips_cells = sweep_options_.skip_still,
             .integrates_sources = terms_.have_integrated_sources()};
  if (physics_.velocity) prescribed_velocity_.emplace(grid_, physics_.velocity);
  if (any_segment(context.sides, &Segment::has_rule)) openings_.emplace(context, boundaries_);
  if (system_.has_depth() && any_segment(context.sides, [](const Segment& each) {
        return each.lets_out || each.holds_water();
      }))
    water_openings_.emplace(boundaries_, scheme_.water.law, system_.size());
  if (grid_.mesh().cuts) cut_cells_.emplace(context, boundaries_, method_);
  if (has_moving_bodies(grid_.mesh()))
    moving_.emplace(grid_, context.sides, MovingBodies::Coupling::impedance,
                    context.stepping.is_fixed, context.reductions);
  if (context.stepping.is_local) local_steps_.emplace(context);
  if (KeptEnergy::is_needed(system_)) kept_energy_.emplace(grid_, system_);
  update_ =
      method_.staggered != nullptr ? method_.staggered(grid_, system_, scheme_) : make_update();
  if (diffuses_apart())
    diffusion_.emplace(grid_, std::make_unique<NoFluxes>(system_.size()), terms_, system_.size());

  for (const Axis axis : both_axes) {
    const GridAxis& cells = grid_.mesh()[axis];
    per_width_[axis] = RowBuffer(1, grid_.cells(axis));
    for (int k = 0; k < grid_.cells(axis) && grid_.ghosts(axis) > 0; ++k) {
      const int i = grid_.global(axis, k);
      per_width_[axis][0][0][k] =
          (method_.cfl_factor != nullptr ? method_.cfl_factor(cells, i) : 1) / cells.width(i);
    }
  }
  if (grid_.touches(Axis::x, false))
    per_width_.x[0][0][0] *= stiffness_at_the_centre(grid_.mesh(), method_);
}

std::unique_ptr<FluxUpdate> ConservationSolver::make_update() const {
  std::unique_ptr<FluxScheme> fluxes =
      prescribed_velocity_
          ? with_scalar_transport(nullptr, grid_, system_, scheme_, method_.is_one_step(),
                                  prescribed_velocity_->carrier())
          : method_.fluxes_of(grid_, system_, scheme_);
  FluxUpdate::Replace replace;
  if (cut_cells_) replace = std::bind_front(&CutCellFluxes::replace, &cut_cells_->fluxes());
  if (water_openings_) replace = std::bind_front(&WaterOpenings::replace, &*water_openings_);
  return std::make_unique<FluxUpdate>(grid_, std::move(fluxes), terms_, system_.size(),
                                      std::move(replace), variables_with_a_scale(system_));
}

std::vector<Forcing> ConservationSolver::forcings() {
  std::vector<Forcing> found = boundaries_.forcings();
  std::ranges::move(terms_.forcings(), std::back_inserter(found));
  if (auto flow = forcing_of(grid_, "equations.velocity", physics_.velocity))
    found.push_back(std::move(*flow));
  if (const TypedRows* typed = system_.typed()) {
    if (auto fluxes = forcing_of(grid_, "law", typed->law().as_typed))
      found.push_back(std::move(*fluxes));
  }
  std::ranges::move(surface_forcings(grid_, system_.size()), std::back_inserter(found));
  if (moving_) std::ranges::move(moving_->forcings(), std::back_inserter(found));
  return found;
}

RowGeometry ConservationSolver::geometry(int i, int j) const {
  RowGeometry cells = grid_.volumes(i, j);
  cells.per_dx = per_width_.x[0][0] + i;
  cells.per_dy = per_width_.y[0][0][j];
  return cells;
}

/// With overlap, the sweep waits for the ghost cells of other ranks when it needs them.
void ConservationSolver::begin_stage(const Stage& stage, RankReport& report) {
  report.watch([&] {
    boundaries_.set_time(stage.time);
    if (prescribed_velocity_)
      prescribed_velocity_->set_time(stage.flux_time(method_.is_one_step()));
  });
  set_times(stage.flux_time(method_.is_one_step()), stage.out_time);
  const bool is_first = stage.base == nullptr;
  const bool absorbs = is_first && absorption() != nullptr && absorption()->is_due(stage.time);
  halo_.begin(stage.in);
  const bool looks = sweep_.stillness().begin(stage);
  awaits_ghosts_ = sweep_options_.overlap && !absorbs && !looks;
  if (awaits_ghosts_) return fill_sides(stage.in);  // all but the corners
  await_ghosts(stage.in);
  if (local_steps_ && is_first)
    local_steps_->find_factors(stage.in, [this](int j) { return geometry(0, j); });
  if (absorbs) {
    openings_.value().absorb(stage.in, step_factors());
    fill_sides(stage.in);
  }
  if (looks) sweep_.stillness().look(stage);
}

void ConservationSolver::await_ghosts(Field& state) {
  halo_.end(state);
  fill_sides(state);
}

/// The sources act on the ghost cells of given states and of openings too, or they would lag behind
/// the cells beside them.
void ConservationSolver::advance_sources(const Stage& stage, TimeInterval interval,
                                         RankReport& report) {
  const Box block = sweep_.tiles().cells(sweep_.tiles().all());
  const Box whole{grid_.with_ghosts(Axis::x), grid_.with_ghosts(Axis::y)};
  std::vector<Box> boxes = restless_cells(stage.attempt);
  if (boxes == std::vector{block}) {
    boxes = {whole};
  } else {
    boxes.insert(boxes.end(), {{whole.x, {whole.y.begin, 0}},
                               {whole.x, {block.y.end, whole.y.end}},
                               {{whole.x.begin, 0}, block.y},
                               {{block.x.end, whole.x.end}, block.y}});
  }
  each_row(boxes, [&](Span row) {
    for (int v = 0; cut_cells_ && v < system_.size(); ++v)
      std::copy_n(stage.in[row.j][v] + row.i, row.n, stage.out[row.j][v] + row.i);
    each_fluid_part(row, [&](Span cells) {
      keeping_energy(stage.in, stage.out, cells,
                     [&] { terms_.advance_sources(stage.in, stage.out, cells, interval, report); });
    });
  });
  boundaries_.fill_derived(stage.out);
  if (water_openings_) water_openings_->fill(stage.out);
}

void ConservationSolver::integrate_sources(const Field& in, Field& out, TimeInterval interval,
                                           const Attempt& attempt, RankReport& report) {
  each_row(restless_cells(attempt), [&](Span row) {
    copy(in[row.j] + row.i, out[row.j] + row.i, system_.size(), row.n);
    each_fluid_part(row, [&](Span cells) {
      keeping_energy(out, out, cells, [&] { terms_.integrate(out, cells, interval, report); });
    });
  });
}

void ConservationSolver::hold_to(const Accuracy& accuracy, const Report& report) {
  terms_.hold_to(accuracy);
  if (moving_) before_step_ = report;
  if (cut_cells_) cut_cells_->follow(rates(report).stable, extents(report));
  if (Absorption* sides = absorption()) sides->follow(report);
  if (openings_ && system_.scalars() > 0) openings_->scalar_ranges().set(extents(report));
  if (local_steps_)
    local_steps_->set_rates(
        {rates(report), report[wave_rate_], terms_.varying_diffusion_rate(report)});
}

void ConservationSolver::estimate_error(const Field& state, TimeInterval step, const Report& before,
                                        RankReport& local) {
  if (!terms_.may_err(before, step.length)) return;
  each_row(swept_cells(), [&](Span row) {
    each_fluid_part(
        row, [&](Span cells) { terms_.add_error(state[row.j] + cells.i, cells, step, local); });
  });
}

/// The sources within a stage are those of the states `before`, which `write` may overwrite.
template <class Write>
void ConservationSolver::write_with_sources(const Stage& stage, ConstRow before, Span cells,
                                            RankReport& report, Write write) {
  if (method_.is_one_step() || terms_.are_idle(before, cells)) return write();
  const ConstRow sources = terms_.sources(before, cells, {stage.time}, report);
  write();
  terms_.add(stage.out, cells, stage.weight * stage.dt, sources);
}

void ConservationSolver::advance_explicitly(const Stage& stage,
                                            std::optional<TimeInterval> then_sources,
                                            RankReport& report) {
  if (diffusion_) diffuse(stage);
  const Stage swept = diffusion_ ? stage.in_place() : stage;
  if (stage.last) statistics_ = CellStatistics(system_.size());
  CellStatistics* statistics = stage.last && !moving_ ? &statistics_ : nullptr;
  if (stage.last && moving_) find_unsettled();
  std::function<void()> await;
  if (awaits_ghosts_) await = [&] { await_ghosts(stage.in); };

  const auto add_split_sources = [&, integrated = stage.then_integrate()](Span cells) {
    if (!then_sources && !integrated) return;
    keeping_energy(stage.out, stage.out, cells, [&] {
      if (then_sources) terms_.advance_sources(stage.out, stage.out, cells, *then_sources, report);
      if (integrated) terms_.integrate(stage.out, cells, *integrated, report);
    });
  };

  if (cut_cells_) cut_cells_->prepare(swept, report);
  sweep_.run(swept, await, [&](const Box& strip, Span cells) {
    // 1. The fluxes around the row, of the method and of the terms.
    if (cells.j == strip.y.begin) update_->start(swept, strip);
    update_->prepare(cells.j);

    // 2. The new row. Cells in and along bodies keep their values for now.
    if (cut_cells_) cut_cells_->hold(swept.in, cells);
    if (local_steps_) local_steps_->hold(stage, cells);
    if (kept_energy_) kept_energy_->hold(stage.in, cells, &stage);
    write_with_sources(stage, stage.in[cells.j] + cells.i, cells, report,
                       [&] { update_->write(cells.j); });
    if (local_steps_) local_steps_->lengthen(stage, cells);
    if (cut_cells_) cut_cells_->put_back(stage.out, cells);
    if (kept_energy_)
      each_swept_part(cells, [&](Span part) { kept_energy_->release(stage.out, part); });
    each_swept_part(cells, add_split_sources);

    // 3. The row's checks and statistics, while it is in cache.
    if (stage.last && moving_) return inspect_settled(stage, cells, report);
    inspect_swept(stage.out, cells, stage.out_time, statistics, report);
  });
  if (!cut_cells_) return;

  // 4. The cells along the bodies.
  for (const CutCellScheme::Run& run : cut_cells_->core()) {
    const auto write = [&] {
      write_with_sources(stage, stage.out[run.cells.j] + run.cells.i, run.cells, report,
                         [&] { cut_cells_->write(swept, run); });
    };
    keeping_energy(stage.out, stage.out, run.cells, write, &stage);
    add_split_sources(run.cells);
    inspect(stage.out, run.cells, stage.out_time, statistics, report, &run);
  }
}

void ConservationSolver::diffuse(const Stage& stage) {
  sweep_.run(stage, {}, [&, &diffusion = diffusion_.value()](const Box& strip, Span cells) {
    if (cells.j == strip.y.begin) diffusion.start(stage, strip);
    diffusion.prepare(cells.j);
    diffusion.write(cells.j);
  });
  halo_.exchange(stage.out);
  if (&stage.in != &stage.out) boundaries_.fill_given(stage.out);
  if (openings_) openings_->fill(stage.out, true);
  boundaries_.fill_derived(stage.out);
}

void ConservationSolver::end_stage(const Stage& stage, RankReport& report) {
  if (stage.last && cut_cells_) cut_cells_->add_loads(body_columns_, report);
  if (stage.last && moving_) move_bodies(stage, report);
  if (traits_.skips_cells || cut_cells_) add_skipped_cells(stage, report);
  if (stage.last) conclude(stage.out, statistics_, stage.out_time, report);
}

void ConservationSolver::measure(Field& state, double time, RankReport& report) {
  set_times(time, time);
  CellStatistics statistics(system_.size());
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    inspect_swept(state, {0, j, grid_.cells(Axis::x)}, time, &statistics, report);
  }
  if (cut_cells_) {
    for (const CutCellScheme::Run& run : cut_cells_->core())
      inspect(state, run.cells, time, &statistics, report, &run);
    fill_ghosts(state, time);
    cut_cells_->find_fluxes(Stage::instant(state, time), report);
    cut_cells_->add_loads(body_columns_, report);
    if (moving_ && !moving_->has_loads()) start_bodies();
  }
  conclude(state, statistics, time, report);
}

void ConservationSolver::inspect_swept(const Field& state, Span cells, double time,
                                       CellStatistics* statistics, RankReport& report) const {
  each_swept_part(cells, [&](Span part) { inspect(state, part, time, statistics, report); });
}

void ConservationSolver::inspect(const Field& state, Span cells, double time,
                                 CellStatistics* statistics, RankReport& report,
                                 const CutCellScheme::Run* core) const {
  const ConstRow q = state[cells.j] + cells.i;
  RowGeometry sizes = statistics != nullptr ? geometry(cells.i, cells.j) : RowGeometry{};
  if (core != nullptr) {
    sizes.dx = core->widths.data();
    sizes.arm = {core->arms.data()};
  }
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
  set_times(time, time);
  report.watch([&] { boundaries_.set_time(time); });  // the next step's first stage finds it done
  boundaries_.add_rates(statistics);
  add_speeds_between(state, time, statistics);
  if (openings_) openings_->measure(state, statistics, report);
  if (prescribed_velocity_) {
    report.watch([&] { prescribed_velocity_->set_time(time); });
    for (int j = 0; j < grid_.cells(Axis::y); ++j)
      report.add(wave_rate_, prescribed_velocity_->rate({0, j, grid_.cells(Axis::x)}));
  }
  if (terms_.measure_sides()) fill_sides(state, false);
  terms_.conclude(state, time, statistics, report);
  columns_.add(statistics, report);
  if (moving_) {
    moving_->add_columns(report);
    report.watch([&] { report.add(wave_rate_, moving_->bottleneck().rate); });
  }
  bounds_.add(statistics, boundaries_, report);
  report.add(wave_rate_, wave_rate(statistics));
}

double ConservationSolver::wave_rate(const CellStatistics& statistics) const {
  return max_of_lanes(method_.cfl_by_direction ? statistics.single_rate : statistics.summed_rate);
}

Bottleneck ConservationSolver::bottleneck(const Field& state, const Report& report) {
  Bottleneck fastest = fastest_cell(grid_, "the wave speed", [&](Span cells) {
    if (prescribed_velocity_) return prescribed_velocity_->rate(cells);
    CellStatistics statistics(system_.size());
    if (is_solid(grid_.mesh(), {grid_.global(Axis::x, cells.i), grid_.global(Axis::y, cells.j)}) &&
        cells.n == 1)
      return 0.0;
    system_.measure(state[cells.j] + cells.i, geometry(cells.i, cells.j), cells.n, statistics);
    return wave_rate(statistics);
  });
  fastest.raise_to(boundaries_.bottleneck());
  if (moving_) fastest.raise_to(moving_->bottleneck());
  fastest.raise_to(terms_.bottleneck(report));
  return fastest;
}

StepRates ConservationSolver::rates(const Report& report) const {
  return terms_.added_to(report[wave_rate_], report);
}

}  // namespace slipline
