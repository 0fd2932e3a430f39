#pragma once

#include <optional>

#include "grid/bottleneck.hpp"
#include "grid/driver.hpp"
#include "sweep/flux_scheme.hpp"

namespace slipline {

/// A stretch of time. It has no length for a method that is not discrete in time.
struct Moment {
  double from;
  double length = 0;
};

/// The derivative along an axis where a staggered method cuts `n` cells:
/// behind * (q.at - q.before) + ahead * (q.after - q.at).
struct CutGradient {
  Stencil q;
  Coefficient behind;
  Coefficient ahead;
  int n;
};

/// A piece of physics besides the law's own fluxes. It overrides what it has to say.
class Term {
 public:
  virtual ~Term() = default;

  /// Whether it leaves a uniform state as it is. One that does not drives the flow, and has rates.
  virtual bool keeps_still() const = 0;
  /// The edges of the grid's blocks have moved, which they do only if all terms keep still.
  virtual void follow_grid(const Grid& /*grid*/) {}

  /// Adds to the fluxes of FluxScheme::x_fluxes(j) or y_fluxes(j).
  virtual void add_fluxes(Axis /*axis*/, const Strip& /*strip*/, int /*j*/, Row /*flux*/) const {}
  /// The same for a staggered method: adds what crosses its cuts in a time dt.
  virtual void add_cut_transport(const CutGradient& /*gradient*/, double /*dt*/,
                                 Row /*moved*/) const {}

  /// Adds to the time derivatives of `cells`, whose conserved states are `q`, its mean rate over
  /// `moment`. `rates` holds those of the terms before it. Throws an Error on this rank only.
  virtual void add_rates(ConstRow /*q*/, Span /*cells*/, Moment /*moment*/, Row /*rates*/) {}

  // The step that it allows. A rate stands for a step of cfl / rate.

  /// What it adds to the waves' rate, for stability.
  virtual double added_rate() const { return 0; }
  /// Adds to `report` what forcing_rate needs to know of `n` cells of a step's result.
  virtual void measure(ConstRow /*q*/, int /*n*/, Report& /*report*/) const {}
  /// The rate that a forward Euler step of its own rates needs, to stay physical.
  virtual double forcing_rate(const Report& /*report*/) const { return 0; }
  /// Either of those rates, with its cause.
  virtual Bottleneck bottleneck(const Report& /*report*/) const { return {}; }
  /// Its given data, if they change with time.
  virtual std::optional<Driver> driver() { return std::nullopt; }
};

}  // namespace slipline
