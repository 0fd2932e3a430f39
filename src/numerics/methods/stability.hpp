/// The greatest stable CFL number of each method.
#pragma once

#include "mesh/mesh.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/time/integrator_table.hpp"

namespace slipline {

/// All that a limit depends on.
struct Discretisation {
  const SchemeOptions& scheme;
  const IntegratorEntry& integrator;
  int dimensions;
  int variables;
  double gamma;  ///< 1 for any law but a gas

  /// Whether the scheme leaves smooth waves all but undamped, so that the integrator makes them
  /// grow.
  bool amplifies_smooth_waves() const;
  /// Whether the scheme's slopes make a staggered step in 2D pile up peaks without bound.
  bool piles_up_peaks() const;
};

using StableCfl = double(const Discretisation&);

StableCfl upwind_limit;
StableCfl one_step_limit;
StableCfl staggered_limit;
StableCfl diffusive_limit;
StableCfl weno5_limit;

/// How many times faster than its width suggests `jst` or `slip` can change cell i.
double diffusive_stiffness(const GridAxis& axis, int i);

}  // namespace slipline
