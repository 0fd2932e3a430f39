#pragma once

#include <memory>

#include <slipline/detail/system.hpp>
#include "mesh/mesh.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// The limiter, the face values and the numerical flux in one loop, so that the slopes and the face
/// values stay in registers. The formulas are those of the separate row functions, and so are the
/// bits. Each combination is compiled apart, so only the most used ones exist. `w` is primitive.
class FusedRows {
 public:
  virtual ~FusedRows() = default;

  /// The fluxes through the lower faces of `n` cells. `upcoming` is as for a RowFlux.
  virtual void x_fluxes(ConstRow w, Row flux, int n, ConstRow upcoming) const = 0;
  /// The fluxes through the lower y faces of `n` cells. `top` holds the upper faces of the row
  /// below, and then those of `w.at`.
  virtual void y_fluxes(Stencil w, Row top, Row flux, int n, ConstRow upcoming) const = 0;
};

/// Those loops need the 32 registers of AVX-512. With 16, FusedProfiles and a separate flux are
/// faster.
inline constexpr bool fusion_pays = lanes == 8;

/// Null unless `fusion_pays` and the case has an ideal gas, no body force, primitive or
/// characteristic variables, a limiter of common_limiters.hpp, and a flux that `is_fused`.
std::unique_ptr<FusedRows> make_fused_rows(const Mesh& mesh, const System& system,
                                           const SchemeOptions& options);

/// As with_scalar_transport, for the scalars of a gas in 2D with a linear profile and a limiter of
/// common_limiters.hpp. Otherwise it returns null, and leaves `flow` alone.
std::unique_ptr<FluxScheme> with_fused_scalars(std::unique_ptr<FluxScheme>& flow, const Grid& grid,
                                               const System& system, const SchemeOptions& options);

}  // namespace slipline
