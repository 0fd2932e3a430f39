#pragma once

#include "grid/sampling.hpp"
#include "sweep/terms.hpp"

namespace slipline {

/// What acts on a system besides its fluxes.
struct Forces {
  double viscosity = 0;
  PerAxis<double> gravity{0, 0};  ///< on a state of mass, momentum and energy
  PointFunction source;           ///< a rate for each conserved variable, or empty
  Sampling sampling = Sampling::center;

  bool has_gravity() const { return gravity.x != 0 || gravity.y != 0; }
};

/// Collective. The terms that `forces` calls for, on a state of `variables` variables.
Terms make_terms(const Grid& grid, int variables, const Forces& forces, Reductions& reductions);

/// The layers of ghost cells that those terms read.
int reach_of_terms(const Forces& forces);

/// Each term is in the file of its name.
using MakeTerm = std::unique_ptr<Term>(const Grid&, int variables, const Forces&, Reductions&);
MakeTerm make_diffusion;
MakeTerm make_source;
MakeTerm make_gravity;

}  // namespace slipline
