// What a ConservationSolver does so that its Sweep can leave out still cells.
#include "physics/typed/typed_rows.hpp"
#include "solvers/conservation/conservation_solver.hpp"

namespace slipline {

/// A term that changes with time could start anywhere, so nothing is skipped under one.
SweepOptions ConservationSolver::possible_sweep(const SolverContext& context) const {
  const TypedRows* typed = system_.typed();
  const bool is_steady = terms_.forcings().empty() && !physics_.velocity.is_unsteady() &&
                         (typed == nullptr || !typed->law().as_typed.is_unsteady());
  const bool is_split = context.stepping.splits_sources && terms_.have_sources();
  return {.overlap = context.sweep.overlap && grid_.comm().size() > 1 && !is_split &&
                     !diffuses_apart() && !context.stepping.is_local,
          .skip_still = context.sweep.skip_still && is_steady && !diffuses_apart()};
}

std::optional<RestTest> ConservationSolver::rest_test() {
  if (!sweep_options_.skip_still) return std::nullopt;
  // The ghost cells of a viscous wall do not show what the wall does.
  const auto acts_unseen = [](const Segment& segment) {
    return !segment.viscous_dirichlet.empty() || segment.has_transfers();
  };
  const auto changes = [](const Segment& segment) {
    return segment.values.unsteady || moves(segment);
  };
  RestTest test{.keeps_uniform = !physics_.velocity && !system_.has_depth() &&
                                 !physics_.body.has_balance() && !grid_.mesh().is_curved() &&
                                 !any_segment(boundaries_.sides(), acts_unseen),
                .depends_on_dt = method_.is_one_step() || scheme_.water.manning};
  for (const SidePlace place : all_sides) {
    const Side& side = side_at(boundaries_.sides(), place);
    if (any_segment(side, acts_unseen) && any_segment(side, changes))
      test.restless_sides.push_back(place);
  }
  if (method_.staggered == nullptr) {
    test.fluxes = [this, depends_on_dt = test.depends_on_dt](const Stage& stage, const Box& strip,
                                                             int j, double* motion) {
      if (!rest_probe_)
        rest_probe_.emplace(
            grid_, [this] { return make_update(); }, depends_on_dt);
      (*rest_probe_)(stage, strip, j, motion);
    };
  }
  if (terms_.have_sources()) {
    test.sources = [this](const Stage& stage, const Box& strip, int j, double* motion) {
      const Span cells{strip.x.begin, j, strip.x.size()};
      terms_.add_motion(stage.in[j] + cells.i, cells, stage.time, motion);
    };
  }
  return test;
}

std::vector<Box> ConservationSolver::swept_cells() const {
  std::vector<Box> boxes = sweep_.swept();
  for (Box& box : boxes) box = sweep_.tiles().cells(box);
  return boxes;
}

std::vector<Box> ConservationSolver::restless_cells(const Attempt& attempt) const {
  if (traits_.skips_cells && attempt.reuses_output && !moving_) return swept_cells();
  return {sweep_.tiles().cells(sweep_.tiles().all())};
}

void ConservationSolver::add_skipped_cells(const Stage& stage, RankReport& report) {
  report.skipped_cells += cells_in(grid_.block());
  for (const Box& box : swept_cells()) report.skipped_cells -= cells_in(box);
  if (!stage.attempt.reuses_output) still_statistics_.forget();
  const auto measure_skipped = [&](Span cells, CellStatistics& statistics, RankReport& kept) {
    inspect_swept(stage.out, cells, stage.out_time, &statistics, kept);
  };
  if (stage.last) still_statistics_.add(sweep_, measure_skipped, statistics_, report);
}

}  // namespace slipline
