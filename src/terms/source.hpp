#pragma once

#include <optional>

#include "grid/sampling.hpp"
#include "sweep/sweep.hpp"

namespace slipline {

/// What acts on a system besides its fluxes.
struct Forces {
  double viscosity = 0;
  PerAxis<double> gravity{0, 0};  ///< on a state of mass, momentum and energy
  PointFunction source;           ///< a rate for each conserved variable, or empty
  Sampling sampling = Sampling::center;
};

/// Gravity and the expressions of `[source]`.
class Source {
 public:
  Source(const Grid& grid, int variables, const Forces& forces);

  bool acts() const { return has_gravity_ || static_cast<bool>(forces_.source); }

  /// Runs a stage with the source as a part of the time derivative.
  void sweep_together(Sweep& sweep, const Stage& stage, RankReport& report,
                      const Sweep::Hooks& hooks);

  /// Sets some cells of `out`, which may be ghost cells, to those of `in` after the source alone
  /// has acted from `time` for `tau`. Exact for gravity, and second order otherwise.
  void act_alone(const Field& in, Field& out, Span cells, double time, double tau,
                 RankReport& report);

 private:
  /// Sets rate_ to the mean rate over the time `tau` from `time` on.
  void find_rate(const Field& state, Span cells, double time, double tau, RankReport& report);
  void evaluate(Span cells, double time, Row rate) const;
  void add(const Field& in, Field& out, Span cells, double factor);

  const Grid& grid_;
  int variables_;
  Forces forces_;
  bool has_gravity_;
  std::optional<Field> steady_;  ///< the expressions, if they do not use t
  RowBuffer rate_;
};

}  // namespace slipline
