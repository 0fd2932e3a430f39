#include "conservation/conservation_solver.hpp"

#include "grid/derived.hpp"
#include "terms/viscous.hpp"

namespace slipline {

ConservationSolver::ConservationSolver(const Grid& grid, const System& system, const Sides& sides,
                                       const SchemeOptions& options, const Forces& forces,
                                       Profile& profile)
    : grid_(grid),
      system_(system),
      method_(method_entry(options.method)),
      halo_(grid, system.size(), {0, system.size()}, profile),
      boundaries_(grid, sides, system.roles(), 0, &system),
      sweep_(grid, method_.make(grid, system, options, forces.viscosity), system.size()),
      source_(grid, system.size(), forces),
      viscous_rate_(viscous_rate(grid.mesh(), forces.viscosity)),
      overlap_(options.overlap && grid.comm().size() > 1) {}

void ConservationSolver::initialize(Field& state, const CellFunction& initial) {
  grid_.comm().agree([&] {
    for (int j = 0; j < grid_.cells(Axis::y); ++j) {
      set_row(grid_, state[j], j, system_.size(), initial);
      system_.to_conserved(state[j], state[j], grid_.cells(Axis::x));
    }
  });
  grid_.comm().agree([&] { boundaries_.set_time(0); });
}

void ConservationSolver::fill_ghosts(Field& state, double time, RankReport& report) {
  report.watch([&] { boundaries_.set_time(time); });
  halo_.exchange(state);
  boundaries_.fill(state);
}

void ConservationSolver::apply(const Stage& stage, RankReport& report) {
  CellStatistics statistics;
  const Sweep::Visit check = [&](Span cells) {
    inspect(stage.out, cells, stage.last ? &statistics : nullptr, report);
  };
  if (source_.acts() && method_.integrator.empty()) {
    fill_ghosts(stage.in, stage.time, report);
    sweep_between_sources(stage, report, check);
  } else if (overlap_) {
    report.watch([&] { boundaries_.set_time(stage.time); });
    halo_.begin(stage.in);
    boundaries_.fill(stage.in);
    const auto await = [&] {
      halo_.end(stage.in);
      boundaries_.fill(stage.in);  // again, for the corners
    };
    source_.sweep_together(sweep_, stage, report, {.after = check, .await_ghosts = await});
  } else {
    fill_ghosts(stage.in, stage.time, report);
    source_.sweep_together(sweep_, stage, report, {check});
  }
  if (stage.last) conclude(statistics, stage.out_time, report);
}

/// Strang splitting keeps a one-step method second order. Prescribed ghost cells take the first
/// half of the source too, or they would lag behind the cells beside them.
void ConservationSolver::sweep_between_sources(const Stage& stage, RankReport& report,
                                               const Sweep::Visit& after) {
  const double half = 0.5 * stage.dt;
  const Range columns = grid_.with_ghosts(Axis::x);
  const Range rows = grid_.with_ghosts(Axis::y);
  for (int j = rows.begin; j < rows.end; ++j) {
    source_.act_alone(stage.in, stage.out, {columns.begin, j, columns.size()}, stage.time, half,
                      report);
  }
  boundaries_.fill_where(stage.out, false);
  sweep_.run({stage.out, nullptr, stage.out, 1, stage.dt, stage.time, stage.out_time, stage.last,
              stage.guard_positivity},
             {[&](Span cells) {
               source_.act_alone(stage.out, stage.out, cells, stage.time + half, half, report);
               after(cells);
             }});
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
  const bool admissible =
      statistics != nullptr
          ? system_.measure(q, grid_.geometry(cells.i, cells.j), cells.n, *statistics)
          : system_.admissible(q, cells.n);
  if (!admissible) report.fail_in_row(grid_, system_, state, cells);
}

void ConservationSolver::conclude(CellStatistics& statistics, double time, RankReport& report) {
  report.watch([&] { boundaries_.set_time(time); });  // the next step's first stage finds it done
  boundaries_.add_rates(statistics);
  report.set(statistics);
}

double ConservationSolver::rate(const Report& report) const {
  return (method_.cfl_by_direction ? report.single_rate : report.summed_rate) + viscous_rate_;
}

void ConservationSolver::read(Field& state, double time, std::string_view name,
                              std::span<double> values) {
  RankReport already_reported;
  fill_ghosts(state, time, already_reported);
  read_field(grid_, system_, state, name, values);
}

std::vector<std::pair<std::string, double>> ConservationSolver::history(
    const Report& report) const {
  return totals_and_extrema(system_.variables(), report);
}

}  // namespace slipline
