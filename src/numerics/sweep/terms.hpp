#pragma once

#include <algorithm>

#include "numerics/time/solver.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// The sum of the terms of a case, on one rank's block.
class Terms {
 public:
  /// Collective.
  explicit Terms(const TermContext& context);

  const System& system() const { return system_; }
  /// Whether the method takes the fluxes of the middle of a step.
  bool is_one_step() const { return is_one_step_; }

  /// Whether any term can set still fluid moving.
  bool have_sources() const { return !driven_.empty(); }
  /// Whether any source is a part of the stages, and whether any is integrated in each cell.
  bool have_stage_sources() const { return !stage_sources_.empty(); }
  bool have_integrated_sources() const { return integrated_ != nullptr; }
  bool have_split_choice() const {
    return integrated_ != nullptr && integrated_->can_join_stages();
  }
  /// As StepLimits::split_sources.
  void split(bool splits);
  bool are_split() const { return are_split_; }
  /// Whether the cells integrate the source of `variable`.
  bool integrate(int variable) const;
  bool have_fluxes() const { return !all_fluxes_.empty(); }
  /// The terms that have fluxes: all of them, or only those that cannot be implicit.
  const std::vector<Term*>& fluxes(bool with_implicit) const {
    return with_implicit ? all_fluxes_ : explicit_fluxes_;
  }

  void measure(const Field& state, ConstRow q, Span cells, double time, CellStatistics& statistics,
               RankReport& report) const {
    for (const auto& term : terms_) term->measure(state, q, cells, time, statistics, report);
  }
  /// Whether `conclude` reads the ghost cells of the sides.
  bool measure_sides() const { return measure_sides_; }
  /// Call it once all cells are in `statistics`.
  void conclude(const Field& state, double time, CellStatistics& statistics,
                RankReport& report) const;
  /// The rates of a step whose waves alone have `wave_rate`.
  StepRates added_to(double wave_rate, const Report& report) const;
  double varying_diffusion_rate(const Report& report) const {
    return have_fluxes() ? report[diffusive_rate_] : 0;
  }
  Bottleneck bottleneck(const Report& report) const;
  /// The given data of the terms that change with time.
  std::vector<Forcing> forcings() const;

  /// Whether the sources of the stages are sure to be zero in some cells of the block.
  bool are_idle(ConstRow q, Span cells) const {
    return std::ranges::all_of(stage_sources_, [&](Term* term) { return term->is_idle(q, cells); });
  }
  /// The summed sources of some cells, which may be ghost cells, and whose states are `q`. The
  /// result lasts until the next call. The integrated sources count only `with_integrated`.
  ConstRow sources(ConstRow q, Span cells, TimeInterval interval, RankReport& report,
                   bool with_integrated = false);
  /// Adds to `motion` the size of all sources in some cells, whose states are `q`.
  void add_motion(ConstRow q, Span cells, double time, double* motion);
  /// Advances some cells of `state` through `interval` by the integrated sources alone.
  void integrate(Field& state, Span cells, TimeInterval interval, RankReport& report);
  /// Sets some cells of `out` to those of `in` after the sources alone have acted for `interval`.
  void advance_sources(const Field& in, Field& out, Span cells, TimeInterval interval,
                       RankReport& report);

  /// As StepLimits::hold_to.
  void hold_to(const Accuracy& accuracy) { accuracy_ = accuracy; }
  const Accuracy& accuracy() const { return accuracy_; }
  /// Whether a step of `dt` from the state of `report` needs add_error.
  bool may_err(const Report& report, double dt) const;
  /// Adds to `report` the error that `step` makes in some cells, whose states are `q` before it.
  void add_error(ConstRow q, Span cells, TimeInterval step, Report& report);
  /// The greatest such error, over what is allowed.
  double error(const Report& report) const { return have_sources() ? max(report[error_], 0.0) : 0; }

  /// Adds `factor` times `rates` to some cells of `state`.
  void add(Field& state, Span cells, double factor, ConstRow rates) const;

 private:
  /// The row of rates, with zeros for `n` cells.
  Row no_rates(int n);
  void add(Row q, int n, double factor, ConstRow rates) const;
  void advance_by_stage_sources(Row q, Span cells, TimeInterval interval, RankReport& report);

  const Grid& grid_;
  const System& system_;
  const Physics& physics_;
  bool is_one_step_;
  int variables_;
  bool is_implicit_;
  std::vector<std::unique_ptr<Term>> terms_;
  std::vector<Term*> stage_sources_;
  Term* integrated_ = nullptr;
  bool are_split_ = true;
  std::vector<Term*> all_fluxes_;
  std::vector<Term*> explicit_fluxes_;
  std::vector<int> driven_;  ///< the variables that have sources
  bool need_middle_state_ = false;
  bool measure_sides_ = false;
  Slot diffusive_rate_;
  Slot error_;
  Accuracy accuracy_;
  RowBuffer rates_;
  RowBuffer middle_;
};

}  // namespace slipline
