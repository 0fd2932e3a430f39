/// The methods. Each is in the file of its name.
#pragma once

#include <slipline/detail/system.hpp>
#include "numerics/methods/grid_limiter.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/sweep/row_update.hpp"

namespace slipline {

using MakeFluxScheme = std::unique_ptr<FluxScheme>(const Grid&, const System&,
                                                   const SchemeOptions&);

MakeFluxScheme make_muscl;
MakeFluxScheme make_kappa;
MakeFluxScheme make_hancock;
MakeFluxScheme make_jst;
MakeFluxScheme make_slip;
MakeFluxScheme make_weno5;
MakeFluxScheme make_wave_propagation;

/// Staggered, and so not in flux form on the case's grid.
std::unique_ptr<RowUpdate> make_nt(const Grid& grid, const System& system,
                                   const SchemeOptions& options);

class Reconstruction;
/// That of `kappa` if the options have parabolas, and otherwise that of `muscl`.
Reconstruction make_reconstruction(const Grid& grid, const System& system,
                                   const SchemeOptions& options);

/// The slope of `kappa` towards the upper or the lower face.
GridLimiter kappa_limiter(const Grid& grid, const SchemeOptions& options, bool upper);

}  // namespace slipline
