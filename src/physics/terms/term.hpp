#pragma once

#include "mesh/bottleneck.hpp"
#include "mesh/strip.hpp"
#include "physics/accuracy.hpp"
#include "physics/rank_report.hpp"
#include "physics/time_interval.hpp"

namespace slipline {

/// How terms limit the step. A rate stands for a step of cfl / rate.
struct TermRates {
  double diffusive = 0;  ///< of diffusion at a constant diffusivity; it adds to the waves' rate
  double stiffness = 0;  ///< at which a source damps or amplifies a change; it adds too
  double response = 0;   ///< that keeps accurate what such a source makes grow or turn
  double accuracy = 0;   ///< that any other term needs by itself, to stay physical
};

/// A term of the equations besides the law's own fluxes, on one rank's block. A term overrides what
/// it has to say, and declares the rest in its TermModel.
class Term {
 public:
  virtual ~Term() = default;

  /// Comes before the fluxes of each strip.
  virtual void start(const Strip& /*strip*/) {}
  /// Adds to the fluxes of FluxScheme::x_fluxes(j) or y_fluxes(j). A uniform state must get none.
  virtual void add_fluxes(Axis /*axis*/, const Strip& /*strip*/, int /*j*/, Row /*flux*/) {}

  /// In rings or shells, after the fluxes of row j: adds to `rates` what the curvature makes of a
  /// stress, besides the FluxUpdate's weights on its fluxes.
  virtual void add_ring_forces(const Strip& /*strip*/, int /*j*/, Row /*rates*/) {}

  /// Adds the term's mean source over `interval` to the time derivatives of `cells`, whose
  /// conserved states are `q`. `rates` holds the sources of the terms before this one.
  virtual void add_sources(ConstRow /*q*/, Span /*cells*/, TimeInterval /*interval*/, Row /*rates*/,
                           RankReport& /*report*/) {}

  /// Whether add_sources is sure to add nothing, by a test that costs less.
  virtual bool is_idle(ConstRow /*q*/, Span /*cells*/) { return false; }

  /// The variables whose sources each cell integrates. Such a term has no part in the stages.
  virtual std::span<const int> integrated() const { return {}; }
  /// Whether such a term can also act in the stages, and whether it does from now on.
  virtual bool can_join_stages() const { return false; }
  virtual void join_stages(bool /*joins*/) {}
  /// Advances the conserved states `q` of `cells` through `interval`, by this term alone.
  virtual void integrate(Row /*q*/, Span /*cells*/, TimeInterval /*interval*/,
                         const Accuracy& /*accuracy*/, RankReport& /*report*/) {}

  /// Whether a step of `dt` from the state of `report` is worth a call of error_of_step.
  virtual bool may_err(const Report& /*report*/, double /*dt*/,
                       const Accuracy& /*accuracy*/) const {
    return false;
  }
  /// The greatest error of `step` from the states `q`, over what is allowed. It grows as dt^3.
  virtual double error_of_step(ConstRow /*q*/, Span /*cells*/, TimeInterval /*step*/,
                               const Accuracy& /*accuracy*/) {
    return 0;
  }

  /// Looks at some cells of a step's result, whose states are `q`. What a skipped cell has added is
  /// kept, so it may depend on `time` only if the term's given data do.
  virtual void measure(const Field& /*state*/, ConstRow /*q*/, Span /*cells*/, double /*time*/,
                       CellStatistics& /*statistics*/, RankReport& /*report*/) {}
  /// Comes once, after all cells are measured. It may look at the sides as `measure` does at cells.
  virtual void conclude(const Field& /*state*/, double /*time*/, CellStatistics& /*statistics*/,
                        RankReport& /*report*/) {}
  /// The term's rates, from the measurements of all ranks.
  virtual TermRates rates(const Report& /*report*/) const { return {}; }
  /// The greatest of the term's rates, with its cause in words.
  virtual Bottleneck bottleneck(const Report& /*report*/) const { return {}; }
};

}  // namespace slipline
