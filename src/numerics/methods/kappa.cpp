// The kappa scheme (Praveen 2013, eq. 6): MUSCL with a parabola in each cell, so that the two
// faces of a cell have slopes of their own.
#include <slipline/limiters/kappa.hpp>

#include <slipline/detail/limiter_of.hpp>
#include "numerics/methods/makers.hpp"
#include "numerics/methods/muscl.hpp"

namespace slipline {

GridLimiter kappa_limiter(const Grid& grid, const SchemeOptions& options, bool upper) {
  return {grid, options.limiter.slopes, [&](Slopes slopes) {
            return options.limiter.limiting() == Limiting::unlimited
                       ? make_row_limiter(KappaSlope<false>{options.kappa, 0, upper}, slopes)
                       : make_row_limiter(KappaSlope<true>{options.kappa, options.beta, upper},
                                          slopes);
          }};
}

Reconstruction make_reconstruction(const Grid& grid, const System& system,
                                   const SchemeOptions& options) {
  if (!options.has_parabolas()) return {grid, system, options};
  return {grid, system, options, kappa_limiter(grid, options, true),
          kappa_limiter(grid, options, false)};
}

std::unique_ptr<FluxScheme> make_kappa(const Grid& grid, const System& system,
                                       const SchemeOptions& options) {
  if (!options.has_parabolas()) return make_muscl(grid, system, options);
  return std::make_unique<Muscl>(grid, system.size(), make_reconstruction(grid, system, options),
                                 named_flux(system, options.flux));
}

}  // namespace slipline
