#pragma once

#include "numerics/methods/scalar_flux.hpp"
#include "numerics/time/variable_sizes.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// Holds the profiles of scalars within the values that they have in the fluid: past a side, where
/// ghost cells would widen the bounds, and beside a body.
class ScalarRanges {
 public:
  explicit ScalarRanges(const SolverContext& context)
      : first_(context.system.flow().size()),
        swirl_(context.system.swirl()),
        fractions_(context.scheme.fractions) {
    for (int v = first_; v < context.system.size(); ++v)
      is_driven_.push_back(context.physics.drives(v) || v == swirl_);
  }

  /// Of all variables, at the start of the step.
  void set(std::vector<Extent> extents) { extents_ = std::move(extents); }

  /// Shortens the `changes` of the scalars from the state `from`, and makes those of the fractions
  /// cancel. Fluid that `leaves` takes its ghost cells along, and a scalar with a source has no
  /// bounds.
  void limit(const double* from, bool leaves, double* changes) const {
    for (int k = 0; k < std::ssize(is_driven_) && !leaves; ++k) {
      const int v = first_ + k;
      if (is_driven_[k]) continue;
      changes[v] = extents_.empty() ? 0
                                    : clamp(changes[v], min(extents_[v].low - from[v], 0.0),
                                            max(extents_[v].high - from[v], 0.0));
    }
    if (fractions_.empty()) return;
    std::array<double, max_variables> shares{};
    for (std::size_t k = 0; k < fractions_.size(); ++k) shares[k] = changes[first_ + fractions_[k]];
    cancel_departures(std::span(shares).first(fractions_.size()));
    for (std::size_t k = 0; k < fractions_.size(); ++k) changes[first_ + fractions_[k]] = shares[k];
  }

  /// Lowers the `factors` on the slopes of the scalars, so that a profile that departs from
  /// `values` by up to `departures` goes only a `share` of the way to a bound. `at_walls` may widen
  /// the bounds, by a low and a high value for each scalar. The fractions get one factor.
  void limit_slopes(const double* values, const double* departures, double share, double* factors,
                    const double* at_walls = nullptr) const {
    for (int v = first_; v < first_ + std::ssize(is_driven_); ++v) {
      double low = extents_.empty() ? values[v] : extents_[v].low;
      double high = extents_.empty() ? values[v] : extents_[v].high;
      if (at_walls != nullptr) {
        low = min(low, *at_walls++);
        high = max(high, *at_walls++);
      }
      const double room = share * max(min(values[v] - low, high - values[v]), 0.0);
      if (v != swirl_ && departures[v] * factors[v] > room) factors[v] = room / departures[v];
    }
    join_fractions(factors);
  }

  /// Gives all fractions the least of their `factors`, so that their slopes cancel.
  void join_fractions(double* factors) const {
    double least = 1;
    for (const int k : fractions_) least = min(least, factors[first_ + k]);
    for (const int k : fractions_) factors[first_ + k] = least;
  }

 private:
  int first_;
  std::optional<int> swirl_;  ///< which has no bounds
  std::vector<int> fractions_;
  std::vector<bool> is_driven_;
  std::vector<Extent> extents_;
};

}  // namespace slipline
