#include "numerics/time/integrator.hpp"

#include "base/text.hpp"

namespace slipline {
namespace {

/// Levy's (4.7): eta (w + c0 dt R) + (1 - eta) (w_s + cs dt R_s).
struct Multilevel {
  /// The old level lies `span` steps back. These solve the order conditions for any span, and are
  /// his Table 1 for a whole one.
  Multilevel(int order, double span) {
    if (order == 2) {
      eta = 1 - 1 / square(span);
      c0 = span / (span - 1);
    } else {
      eta = square(span + 1) * (span - 2) / (span * span * span);
      c0 = span / (span - 2);
      cs = span * (span + 1) / (3 * span + 2);
    }
  }

  double eta = 0;
  double c0 = 0;
  double cs = 0;
};

}  // namespace

double IntegratorEntry::ssp_coefficient() const {
  if (lookback == 0) return 1;
  const Multilevel method(order, lookback);
  return 1 / max(method.c0, method.cs);
}

const std::vector<IntegratorEntry>& integrator_table() {
  // The implicit half of ssprk3 has the Butcher rows (1), (0, 1/2) and (-1/2, 1, 1/2). It is of
  // second order, and L-stable, so it damps the stiffest modes fully. Its first stage is backward
  // Euler.
  static const std::vector<StageWeights> ssprk3{{1, {1, 0, 0, 1, 0, -0.5}},
                                                {0.25, {0.5, -0.25, -0.5, 4.0 / 3, 0.5, 1}},
                                                {2.0 / 3, {0.5, 1, 0, 0, 0, 0.5}}};
  static const std::vector<StageWeights> ssprk2{{1}, {0.5}};
  static const Features implicit_explicit{Feature::implicit_diffusion, Feature::immersed_bodies,
                                          Feature::unsteady_openings, Feature::stiff_sources,
                                          Feature::moving_bodies};
  static const std::vector<IntegratorEntry> table{
      {"ssprk2",
       "second-order SSP Runge-Kutta, two stages",
       ssprk2,
       {Feature::unsteady_openings, Feature::stiff_sources, Feature::moving_bodies}},
      {"ssprk3", "third-order SSP Runge-Kutta, three stages", ssprk3, implicit_explicit},
      {"euler", "forward Euler, first order", {{1, {1, 0, 0, 1}}}, implicit_explicit},
      {"multilevel2_4", "Levy's second-order multistep method of 4 levels", ssprk2, {}, 2, 2},
      {"multilevel2_5", "Levy's second-order multistep method of 5 levels", ssprk2, {}, 3, 2},
      {"multilevel3_5", "Levy's third-order multistep method of 5 levels", ssprk3, {}, 3, 3},
      {"multilevel3_6", "Levy's third-order multistep method of 6 levels", ssprk3, {}, 4, 3},
      {"multilevel3_7", "Levy's third-order multistep method of 7 levels", ssprk3, {}, 5, 3},
  };
  return table;
}

const IntegratorEntry& integrator_entry(std::string_view name) {
  return entry_named(integrator_table(), name);
}

TermStepping stepping_of(const TimeOptions& options) {
  const IntegratorEntry& method = integrator_entry(options.integrator);
  const bool can_split = method.offers.contains(Feature::stiff_sources) && !options.local_steps;
  return {.splits_sources = options.splits_sources,
          .is_implicit = options.diffusion == Stepping::implicitly,
          .order = options.splits_sources || method.lookback > 0
                       ? 2
                       : static_cast<int>(method.stages.size()),
          .sources = !can_split                                ? SourceStepping::never_split
                     : options.sources == Stepping::implicitly ? SourceStepping::stiff
                                                               : SourceStepping::explicitly,
          .tolerance = options.tolerance,
          .is_fixed = options.dt.has_value(),
          .is_local = options.local_steps,
          .seeks_steady_state = options.steady.has_value(),
          .duration = options.end};
}

Integrator::Integrator(const Grid& grid, const SolverTraits& solver, const TimeOptions& options)
    : grid_(grid),
      method_(integrator_entry(options.integrator)),
      splits_sources_(options.splits_sources && solver.has_sources),
      state_(grid, solver.state_size),
      next_(grid, solver.state_size) {
  if (method_.lookback > 0) stepped_.emplace(grid, solver.state_size);
  if (solver.integrates_sources && !splits_sources_) split_.emplace(grid, solver.state_size);
}

/// The spare fields go first, so that no more are held at once than in a step.
Integrator::Integrator(Integrator&& earlier, const Handover& handover)
    : grid_(handover.to()),
      method_(earlier.method_),
      splits_sources_(earlier.splits_sources_),
      history_(std::move(earlier.history_)) {
  earlier.next_ = {};
  earlier.stepped_.reset();
  const bool is_split = std::exchange(earlier.split_, std::nullopt).has_value();
  state_ = handover(std::exchange(earlier.state_, {}));
  for (Level& level : history_) {
    level.state = handover(level.state);
    level.stepped = handover(level.stepped);
  }
  next_ = Field(grid_, state_.variables());
  if (method_.lookback > 0) stepped_.emplace(grid_, state_.variables());
  if (is_split) split_.emplace(grid_, state_.variables());
}

void Integrator::attempt(StageParts& solver, const Step& step, bool guard_positivity,
                         RankReport& report) {
  dt_ = step.dt;
  double span = 0;
  for (const Level& level : history_) span += level.dt / step.dt;
  // Far from equal steps, c0 or cs would outgrow the bound that keeps the method SSP.
  const bool steady = span > 0.97 * method_.lookback && span < 2.5 * method_.lookback;
  if (steady && std::ssize(history_) == method_.lookback && !guard_positivity) {
    return multilevel(solver, step, span, report);
  }
  Attempt attempt{guard_positivity, !stepped_ && !was_edited_, nullptr, step.wanted};
  if (!split_ || !solver.is_split()) return runge_kutta(solver, state_, step, attempt, report);
  // Half a step of the integrated sources, a whole one of all else, and the other half with the
  // last stage (Strang 1968).
  attempt.unsplit = &state_;
  solver.integrate_sources(state_, *split_, {step.from, 0.5 * step.dt}, attempt, report);
  runge_kutta(solver, *split_, step, attempt, report);
}

/// Sources are a part of a Runge-Kutta stage's right-hand side. A one-step method stays of second
/// order with half a step of the sources alone on either side of its own (Strang splitting).
void Integrator::take_stage(StageParts& solver, const Stage& stage, RankReport& report) const {
  ++report.stages;
  ++report.sweeps;
  solver.begin_stage(stage, report);
  if (splits_sources_) {
    const double half = 0.5 * stage.dt;
    solver.advance_sources(stage, {stage.time, half}, report);
    solver.advance_explicitly(stage.in_place(), TimeInterval{stage.time + half, half}, report);
  } else {
    solver.advance_explicitly(stage, std::nullopt, report);
  }
  do {
    solver.solve_implicit(stage);
    solver.constrain(stage, report);
  } while (solver.needs_another_pass(stage, report));
  solver.end_stage(stage, report);
}

void Integrator::runge_kutta(StageParts& solver, Field& start, const Step& step,
                             const Attempt& attempt, RankReport& report) {
  double time = step.from;
  double fraction = 0;  // of the step, that the latest stage stands for
  for (const StageWeights& row : method_.stages) {
    const bool first = &row == &method_.stages.front();
    const bool last = &row == &method_.stages.back();
    fraction = row.weight * (fraction + 1);
    const double out_time = last || fraction == 1 ? step.to : step.from + fraction * step.dt;
    take_stage(solver,
               {.in = first ? start : next_,
                .base = first ? nullptr : &start,
                .out = next_,
                .weight = row.weight,
                .dt = step.dt,
                .time = time,
                .out_time = out_time,
                .last = last,
                .implicit = row.implicit,
                .attempt = attempt},
               report);
    time = out_time;
    if (first && stepped_) {
      *stepped_ = next_;
      euler_dt_ = step.dt;
    }
  }
}

void Integrator::multilevel(StageParts& solver, const Step& step, double span, RankReport& report) {
  const Multilevel method(method_.order, span);
  euler_dt_ = method.c0 * step.dt;
  take_stage(solver, {state_, nullptr, *stepped_, 1, euler_dt_, step.from, step.to}, report);

  const Level& old = history_.front();
  const double old_share = 1 - method.eta;
  const double old_step = method.cs * step.dt / old.euler_dt;
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    for (int v = 0; v < state_.variables(); ++v) {
      const double* recent = (*stepped_)[j][v];
      const double* before = old.state[j][v];
      const double* after = old.stepped[j][v];
      double* out = next_[j][v];
      for_each_batch(grid_.cells(Axis::x), [&](int i, auto inside) {
        const Batch early = load(before + i) + old_step * (load(after + i) - load(before + i));
        store(out + i,
              inside(load(recent + i) + old_share * (early - load(recent + i)), load(out + i)));
      });
    }
  }
  ++report.stages;
  solver.measure(next_, step.to, report);
}

void Integrator::replace(const std::function<void(Field&)>& edit) {
  was_edited_ = true;
  next_ = state_;
  edit(next_);
  std::swap(state_, next_);
  history_.clear();
}

void Integrator::accept() {
  was_edited_ = false;
  std::swap(state_, next_);
  if (!stepped_) return;
  history_.push_back({std::move(next_), std::move(*stepped_), euler_dt_, dt_});
  if (std::ssize(history_) > method_.lookback) {
    next_ = std::move(history_.front().state);
    stepped_ = std::move(history_.front().stepped);
    history_.pop_front();
  } else {
    next_ = Field(grid_, state_.variables());
    stepped_.emplace(grid_, state_.variables());
  }
}

}  // namespace slipline
