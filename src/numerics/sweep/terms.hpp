#pragma once

#include "numerics/time/solver.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// The sum of the terms of a case, on one rank's block.
class Terms {
 public:
  /// Collective.
  explicit Terms(const TermContext& context);

  /// Whether any term can set still fluid moving.
  bool have_sources() const { return !driven_.empty(); }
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
  Bottleneck bottleneck(const Report& report) const;
  /// The given data of the terms that change with time.
  std::vector<Forcing> forcings() const;

  /// The summed sources of some cells, which may be ghost cells, and whose states are `q`. The
  /// result lasts until the next call.
  ConstRow sources(ConstRow q, Span cells, TimeInterval interval, RankReport& report);
  /// Sets some cells of `out` to those of `in` after the sources alone have acted for `interval`.
  void advance_sources(const Field& in, Field& out, Span cells, TimeInterval interval,
                       RankReport& report);
  /// Adds `factor` times `rates` to some cells of `state`.
  void add(Field& state, Span cells, double factor, ConstRow rates) const;

 private:
  void add(Row q, int n, double factor, ConstRow rates) const;

  const Grid& grid_;
  const Physics& physics_;
  int variables_;
  std::vector<std::unique_ptr<Term>> terms_;
  std::vector<Term*> all_fluxes_;
  std::vector<Term*> explicit_fluxes_;
  std::vector<int> driven_;  ///< the variables that have sources
  bool need_middle_state_ = false;
  bool measure_sides_ = false;
  Slot diffusive_rate_;
  RowBuffer rates_;
  RowBuffer middle_;
};

}  // namespace slipline
