#pragma once

#include "physics/boundaries/boundaries.hpp"

namespace slipline {

/// Sets `gradients` to r d(q / r)/dr on the radial faces of FluxScheme::x_fluxes(j) or y_fluxes(j),
/// where a variable q has the values `below` and `above`. Viscosity acts on this in a vector that
/// turns with its ring, such as the swirl, and a rigid rotation has none of it. Nor has a side that
/// leaves the variable free.
inline void find_turning_gradients(const Boundaries& sides, int variable, const Strip& strip, int j,
                                   const double* below, const double* above, double* gradients) {
  const Rings& rings = sides.grid().rings();
  const Axis radial = rings.radial();
  const int row = radial == Axis::y ? j + 1 : j;
  const Coefficient lower = rings.of(Rings::turn_below, strip.columns.begin, row);
  const Coefficient upper = rings.of(Rings::turn_above, strip.columns.begin, row);
  for (int i = 0, n = strip.width() + (radial == Axis::x ? 1 : 0); i < n; i += lanes)
    store(gradients + i, upper.at(i) * load(above + i) - lower.at(i) * load(below + i));
  const auto is_free = [&](const Segment& segment) {
    return !segment.fixes(variable, sides.role(variable), radial) && !segment.gives_ghosts &&
           !segment.gives_inflow && !segment.viscous_dirichlet.contains(variable);
  };
  sides.each_face(radial, strip, j, is_free,
                  [&](SidePlace /*side*/, int i, const Segment& /*segment*/, ConstRow /*given*/) {
                    gradients[i] = 0;
                  });
}

}  // namespace slipline
