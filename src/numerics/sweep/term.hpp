#pragma once

#include <optional>

#include "mesh/bottleneck.hpp"
#include "mesh/driver.hpp"
#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// A stretch of time. It has no length for a method that is not discrete in time.
struct Moment {
  double from;
  double length = 0;
};

/// A piece of physics besides the law's own fluxes. It overrides what it has to say.
class Term {
 public:
  virtual ~Term() = default;

  /// The edges of the grid's blocks have moved, which they do only if no term has rates.
  virtual void follow_grid(const Grid& /*grid*/) {}
  /// The sides of this rank's block, before the first step and after each follow_grid.
  virtual void follow_sides(const Boundaries& /*boundaries*/) {}

  /// Whether it has fluxes. Only then are the next two called, in the order of a FluxScheme.
  virtual bool has_fluxes() const { return false; }
  virtual void start(const Strip& /*strip*/) {}
  /// Adds to the fluxes of FluxScheme::x_fluxes(j) or y_fluxes(j).
  virtual void add_fluxes(Axis /*axis*/, const Strip& /*strip*/, int /*j*/, Row /*flux*/) {}

  /// The variables that it has rates for. A term with none must leave a uniform state as it is.
  virtual std::vector<int> driven() const { return {}; }
  /// Whether add_rates takes the state as it is, and does not follow it through a Moment.
  virtual bool needs_middle_state() const { return false; }
  /// Adds to the time derivatives of `cells`, whose conserved states are `q`, its mean rate over
  /// `moment`. `rates` holds those of the terms before it.
  virtual void add_rates(ConstRow /*q*/, Span /*cells*/, Moment /*moment*/, Row /*rates*/,
                         RankReport& /*report*/) {}

  // The step that it allows. A rate stands for a step of cfl / rate.

  /// Looks at some cells of a step's result, whose states are `q`. The statistics of a still cell
  /// are kept, and `report` is not, so only a term that drives the flow may add numbers to that.
  virtual void measure(const Field& /*state*/, ConstRow /*q*/, Span /*cells*/, double /*time*/,
                       CellStatistics& /*statistics*/, RankReport& /*report*/) {}
  /// Whether it needs the next, which does the same on the sides of the domain. Their ghost cells
  /// are then filled.
  virtual bool measures_sides() const { return false; }
  virtual void measure_sides(const Field& /*state*/, double /*time*/,
                             CellStatistics& /*statistics*/, RankReport& /*report*/) {}
  /// What its diffusion adds to the waves' rate, as far as that is constant.
  virtual double diffusive_rate() const { return 0; }
  /// The fastest rate at which its own rates damp or amplify a change of the state. That adds too.
  virtual double stiffness(const Report& /*report*/) const { return 0; }
  /// The rate that its own rates need by themselves, to stay physical and accurate.
  virtual double forcing_rate(const Report& /*report*/) const { return 0; }
  /// Any of those rates, with its cause.
  virtual Bottleneck bottleneck(const Report& /*report*/) const { return {}; }
  /// Its given data, if they change with time.
  virtual std::optional<Driver> driver() { return std::nullopt; }
};

}  // namespace slipline
