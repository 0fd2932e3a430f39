#include "numerics/sweep/terms.hpp"

#include <algorithm>

namespace slipline {

Terms::Terms(const TermContext& context)
    : grid_(context.grid),
      system_(context.system),
      physics_(context.physics),
      is_one_step_(context.stepping.splits_sources),
      variables_(context.system.size()),
      is_implicit_(context.stepping.is_implicit) {
  for (const TermModel& model : physics_.terms) {
    std::unique_ptr<Term> made = model.make(context);
    if (!made) continue;
    Term* term = terms_.emplace_back(std::move(made)).get();
    if (!term->integrated().empty()) integrated_ = term;
    if (!model.driven.empty() && term != integrated_) stage_sources_.push_back(term);
    need_middle_state_ = need_middle_state_ || model.needs_middle_state;
    if (model.reach == 0) continue;
    all_fluxes_.push_back(term);
    if (!model.can_be_implicit) explicit_fluxes_.push_back(term);
    for (const TermModel::Given& given : model.given)
      measure_sides_ = measure_sides_ || (given.formula.program.reads() & ~reads_t) != 0;
  }
  for (int v = 0; v < variables_; ++v) {
    if (physics_.drives(v)) driven_.push_back(v);
  }
  if (have_fluxes()) diffusive_rate_ = context.reductions.add(Combine::max);
  if (have_sources()) error_ = context.reductions.add(Combine::max);
  rates_ = RowBuffer(have_sources() ? variables_ : 0, grid_.cells(Axis::x));
  middle_ = RowBuffer(need_middle_state_ ? variables_ : 0, grid_.cells(Axis::x));
}

bool Terms::integrate(int variable) const {
  return integrated_ != nullptr && std::ranges::count(integrated_->integrated(), variable) > 0;
}

void Terms::split(bool splits) {
  if (!have_split_choice() || std::exchange(are_split_, splits) == splits) return;
  integrated_->join_stages(!splits);
  std::erase(stage_sources_, integrated_);
  if (!splits) stage_sources_.push_back(integrated_);
}

void Terms::conclude(const Field& state, double time, CellStatistics& statistics,
                     RankReport& report) const {
  for (const auto& term : terms_) term->conclude(state, time, statistics, report);
  if (have_fluxes()) report.add(diffusive_rate_, max_of_lanes(statistics.diffusive_rate));
}

/// Each variable diffuses by one term, so the fastest diffusion counts and not the sum.
StepRates Terms::added_to(double wave_rate, const Report& report) const {
  TermRates all{.diffusive = is_implicit_ ? 0 : varying_diffusion_rate(report)};
  for (const auto& term : terms_) {
    const TermRates own = term->rates(report);
    all = {max(all.diffusive, own.diffusive), all.stiffness + own.stiffness,
           max(all.response, own.response), max(all.accuracy, own.accuracy)};
  }
  return {wave_rate + (all.diffusive + all.stiffness), max(all.response, all.accuracy),
          max(wave_rate + all.diffusive, all.accuracy)};
}

Bottleneck Terms::bottleneck(const Report& report) const {
  Bottleneck fastest;
  for (const auto& term : terms_) fastest.raise_to(term->bottleneck(report));
  return fastest;
}

std::vector<Forcing> Terms::forcings() const {
  std::vector<Forcing> found;
  for (const TermModel& model : physics_.terms) {
    for (const TermModel::Given& given : model.given) {
      if (auto forcing = forcing_of(grid_, given.name, given.formula, given.numbers))
        found.push_back(std::move(*forcing));
    }
  }
  return found;
}

ConstRow Terms::sources(ConstRow q, Span cells, TimeInterval interval, RankReport& report,
                        bool with_integrated) {
  const Row sum = no_rates(cells.n);
  if (with_integrated && integrated_ != nullptr && are_split_)
    integrated_->add_sources(q, cells, interval, sum, report);
  for (Term* term : stage_sources_) term->add_sources(q, cells, interval, sum, report);
  return sum;
}

/// A source that fails gives no zero, and the stage then reports it.
void Terms::add_motion(ConstRow q, Span cells, double time, double* motion) {
  RankReport ignored;
  const auto add = [&](Term* term) {
    const Row rates = no_rates(cells.n);
    term->add_sources(q, cells, {time}, rates, ignored);
    for (const int v : driven_) {
      for (int i = 0; i < cells.n; i += lanes)
        store(motion + i, load(motion + i) + abs(load(rates[v] + i)));
    }
  };
  std::ranges::for_each(stage_sources_, add);
  if (integrated_ != nullptr) add(integrated_);
}

Row Terms::no_rates(int n) {
  for (const int v : driven_) std::fill_n(rates_[0][v], round_up(n, lanes), 0.0);
  return rates_[0];
}

bool Terms::may_err(const Report& report, double dt) const {
  return std::ranges::any_of(
      stage_sources_, [&](const Term* term) { return term->may_err(report, dt, accuracy_); });
}

void Terms::add_error(ConstRow q, Span cells, TimeInterval step, Report& report) {
  for (Term* term : stage_sources_)
    report.add(error_, term->error_of_step(q, cells, step, accuracy_));
}

void Terms::add(Field& state, Span cells, double factor, ConstRow rates) const {
  add(state[cells.j] + cells.i, cells.n, factor, rates);
}

void Terms::add(Row q, int n, double factor, ConstRow rates) const {
  for (const int v : driven_) {
    for_each_batch(n, [factor, run = q[v], rate = rates[v]](int i, auto inside) {
      store(run + i, inside(load(run + i) + factor * load(rate + i), load(run + i)));
    });
  }
}

}  // namespace slipline
