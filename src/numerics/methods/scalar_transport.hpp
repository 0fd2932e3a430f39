#pragma once

#include <memory>

#include "numerics/methods/options.hpp"
#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// What carries scalars across the faces.
struct Carrier {
  /// The first variable that it carries. The rest of the system follows.
  int first = 0;
  /// The velocity on the lower faces of a strip's row j along an axis. If this is empty, the
  /// carrier is the mass flux of the flow's own scheme.
  std::function<const double*(Axis, const Strip&, int j)> velocity{};
  /// Whether the scalars are held within the range of their neighbours.
  bool keeps_bounds = true;
};

/// Adds the fluxes of the carried variables to those of the scheme `flow`, which may be null. Each
/// is the carrier's flux times the value on the upwind side, so a uniform scalar stays uniform. For
/// a method that is `one_step`, that value is the one after half the step.
std::unique_ptr<FluxScheme> with_scalar_transport(std::unique_ptr<FluxScheme> flow,
                                                  const Grid& grid, const System& system,
                                                  const SchemeOptions& options, bool one_step,
                                                  Carrier carrier);

/// The greatest |u| / dx + |v| / dy among `n` conserved states of a gas.
Batch carrying_rate(ConstRow q, const RowGeometry& cells, int n);

}  // namespace slipline
