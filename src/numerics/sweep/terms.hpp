#pragma once

#include <memory>

#include "numerics/sweep/term.hpp"

namespace slipline {

/// The terms of a case, in the order in which they act.
class Terms {
 public:
  using List = std::vector<std::unique_ptr<Term>>;

  Terms(const Grid& grid, int variables, List terms, Reductions& reductions);

  List::const_iterator begin() const { return terms_.begin(); }
  List::const_iterator end() const { return terms_.end(); }

  /// Whether any can set still fluid moving. If none can, there are no rates.
  bool drive() const { return !driven_.empty(); }
  bool have_fluxes() const { return have_fluxes_; }

  // Those of all terms together.
  void measure(const Field& state, ConstRow q, Span cells, double time, CellStatistics& statistics,
               RankReport& report) const {
    for (const auto& term : terms_) term->measure(state, q, cells, time, statistics, report);
  }
  bool measure_sides() const;
  /// Call it once all cells are in `statistics`, and the sides' ghost cells are filled if the terms
  /// measure those.
  void conclude(const Field& state, double time, CellStatistics& statistics,
                RankReport& report) const;
  /// What they add to the waves' rate, for stability.
  double added_rate(const Report& report) const;
  double forcing_rate(const Report& report) const;
  Bottleneck bottleneck(const Report& report) const;
  /// `others`, and then those of the terms.
  std::vector<Driver> drivers(std::vector<Driver> others) const;

  /// The summed rates of some cells, which may be ghost cells, and whose states are `q`. They last
  /// until the next call.
  ConstRow rates(ConstRow q, Span cells, Moment moment, RankReport& report);
  /// Sets some cells of `out` to those of `in` after the rates alone have acted for `moment`.
  void act_alone(const Field& in, Field& out, Span cells, Moment moment, RankReport& report);
  /// Adds `factor` times `rates` to some cells of `state`.
  void add(Field& state, Span cells, double factor, ConstRow rates) const;

 private:
  void add(Row q, int n, double factor, ConstRow rates) const;

  List terms_;
  int variables_;
  std::vector<int> driven_;  ///< the variables that have rates
  bool have_fluxes_;
  bool need_middle_state_;
  Slot diffusive_rate_;
  RowBuffer rates_;
  RowBuffer middle_;
};

}  // namespace slipline
