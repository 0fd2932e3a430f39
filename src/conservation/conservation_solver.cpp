#include "conservation/conservation_solver.hpp"

#include "grid/derived.hpp"

namespace slipline {

ConservationSolver::ConservationSolver(const Grid& grid, const System& system, const Sides& sides,
                                       const SchemeOptions& options, const Forces& forces,
                                       Reductions& reductions, Profile& profile)
    : grid_(grid),
      system_(system),
      method_(method_entry(options.method)),
      halo_(grid, system.size(), {0, system.size()}, profile),
      boundaries_(grid, sides, system.roles(), 0, &system),
      terms_(make_terms(grid, system.size(), forces, reductions)),
      update_(method_.make(grid, system, options, terms_)),
      sweep_(grid, system.size()),
      columns_(system.variables(), reductions),
      wave_rate_(reductions.add(Combine::max)),
      overlap_(options.overlap && grid.comm().size() > 1) {
  for (const Axis axis : both_axes) {
    const GridAxis& cells = grid.mesh()[axis];
    per_width_[axis] = RowBuffer(1, grid.cells(axis));
    for (int k = 0; k < grid.cells(axis) && grid.ghosts(axis) > 0; ++k) {
      const int i = grid.global(axis, k);
      const double stiffness = method_.stiffness != nullptr ? method_.stiffness(cells, i) : 1;
      per_width_[axis][0][0][k] = stiffness / cells.width(i);
    }
  }
}

RowGeometry ConservationSolver::geometry(int i, int j) const {
  const RowGeometry cells = grid_.geometry(i, j);
  return {cells.dx, per_width_.x[0][0] + i, cells.dy, per_width_.y[0][0][j]};
}

void ConservationSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      set_row(grid_, state[j], j, system_.size(), initial);
      system_.to_conserved(state[j], state[j], grid_.cells(Axis::x));
    }
  });
  grid_.comm().agree([&] { boundaries_.set_time(0); });
}

/// The rates of the terms are part of a Runge-Kutta stage's time derivative. A method that is
/// discrete in time stays second order with half a step of them on either side (Strang splitting).
void ConservationSolver::apply(const Stage& stage, RankReport& report) {
  const bool split = splits_rates();
  const bool unsplit = adds_rates();
  const double half = 0.5 * stage.dt;

  // 1. The ghost cells. With overlap, the sweep waits for those of other ranks when it needs them.
  report.watch([&] { boundaries_.set_time(stage.time); });
  halo_.begin(stage.in);
  std::function<void()> await_ghosts = [&] {
    halo_.end(stage.in);
    boundaries_.fill(stage.in);
  };
  if (overlap_ && !split) {
    boundaries_.fill(stage.in);  // all but the corners
  } else {
    std::exchange(await_ghosts, nullptr)();
  }

  // 2. The first half of split rates.
  if (split) act_on_block(stage, {stage.time, half}, report);
  const Stage swept = split ? stage.in_place() : stage;

  CellStatistics statistics;
  sweep_.run(swept, await_ghosts, [&](const Box& strip, Span cells) {
    // 3. The fluxes around the row, of the method and of the terms, and the rates in it.
    if (cells.j == strip.y.begin) update_->start(swept, strip);
    update_->prepare(cells.j);
    const ConstRow rates =
        unsplit ? terms_.rates(stage.in, cells, {stage.time}, report) : ConstRow{};

    // 4. The new row.
    update_->write(cells.j);
    if (unsplit) terms_.add(stage.out, stage.out, cells, stage.weight * stage.dt, rates);
    if (split) terms_.act_alone(stage.out, stage.out, cells, {stage.time + half, half}, report);

    // 5. Its checks and statistics, while it is in cache.
    inspect(stage.out, cells, stage.last ? &statistics : nullptr, report);
  });
  if (stage.last) conclude(statistics, stage.out_time, report);
}

/// Prescribed ghost cells take part, or they would lag behind the cells beside them.
void ConservationSolver::act_on_block(const Stage& stage, Moment moment, RankReport& report) {
  const Range columns = grid_.with_ghosts(Axis::x);
  const Range rows = grid_.with_ghosts(Axis::y);
  for (int j = rows.begin; j < rows.end; ++j) {
    terms_.act_alone(stage.in, stage.out, {columns.begin, j, columns.size()}, moment, report);
  }
  boundaries_.fill_where(stage.out, false);
}

bool ConservationSolver::can_repair() const {
  return std::ranges::count(system_.roles(), Role::positive) > 0;
}

void ConservationSolver::measure(Field& state, double time, RankReport& report) {
  CellStatistics statistics;
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    inspect(state, {0, j, grid_.cells(Axis::x)}, &statistics, report);
  }
  conclude(statistics, time, report);
}

void ConservationSolver::inspect(const Field& state, Span cells, CellStatistics* statistics,
                                 RankReport& report) const {
  const ConstRow q = state[cells.j] + cells.i;
  const bool admissible = statistics != nullptr
                              ? system_.measure(q, geometry(cells.i, cells.j), cells.n, *statistics)
                              : system_.admissible(q, cells.n);
  if (!admissible) report.fail_in_row(grid_, system_, state, cells);
  if (statistics == nullptr || !adds_rates()) return;
  for (const auto& term : terms_) term->measure(q, cells.n, report);
}

void ConservationSolver::conclude(CellStatistics& statistics, double time, RankReport& report) {
  report.watch([&] { boundaries_.set_time(time); });  // the next step's first stage finds it done
  boundaries_.add_rates(statistics);
  columns_.add(statistics, report);
  report.add(wave_rate_, wave_rate(statistics));
}

double ConservationSolver::wave_rate(const CellStatistics& statistics) const {
  return max_of_lanes(method_.cfl_by_direction ? statistics.single_rate : statistics.summed_rate);
}

Bottleneck ConservationSolver::bottleneck(const Field& state, const Report& report) {
  Bottleneck fastest = fastest_cell(grid_, "the wave speed", [&](Span cells) {
    CellStatistics statistics;
    system_.measure(state[cells.j] + cells.i, geometry(cells.i, cells.j), cells.n, statistics);
    return wave_rate(statistics);
  });
  fastest.raise_to(boundaries_.bottleneck());
  // Split rates set no limit of their own.
  if (adds_rates() || terms_.added_rate() > 0) fastest.raise_to(terms_.bottleneck(report));
  return fastest;
}

double ConservationSolver::rate(const Report& report) const {
  return report[wave_rate_] + terms_.added_rate();
}

void ConservationSolver::read(Field& state, double time, std::string_view name,
                              std::span<double> values) {
  RankReport already_reported;
  already_reported.watch([&] { boundaries_.set_time(time); });
  halo_.exchange(state);
  boundaries_.fill(state);
  read_field(grid_, system_, state, name, values);
}

}  // namespace slipline
