#pragma once

#include <memory>

#include "sweep/term.hpp"

namespace slipline {

/// The terms of a case, in the order in which they act.
class Terms {
 public:
  using List = std::vector<std::unique_ptr<Term>>;

  Terms(const Grid& grid, int variables, List terms);

  List::const_iterator begin() const { return terms_.begin(); }
  List::const_iterator end() const { return terms_.end(); }

  /// Whether any can set still fluid moving. If none can, there are no rates.
  bool drive() const { return drive_; }

  // Those of all terms together.
  double added_rate() const;
  double forcing_rate(const Report& report) const;
  Bottleneck bottleneck(const Report& report) const;
  /// `others`, and then those of the terms.
  std::vector<Driver> drivers(std::vector<Driver> others) const;

  /// The summed rates of some cells of `state`, which may be ghost cells. They last until the next
  /// call.
  ConstRow rates(const Field& state, Span cells, Moment moment, RankReport& report);

  /// Sets some cells of `out` to those of `in` after the rates alone have acted for `moment`.
  void act_alone(const Field& in, Field& out, Span cells, Moment moment, RankReport& report);

  /// Sets some cells of `out` to those of `in` plus `factor` times `rates`.
  void add(const Field& in, Field& out, Span cells, double factor, ConstRow rates) const;

 private:
  List terms_;
  int variables_;
  bool drive_;
  RowBuffer rates_;
};

}  // namespace slipline
