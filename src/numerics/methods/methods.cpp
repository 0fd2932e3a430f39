#include "numerics/methods/methods.hpp"

#include "base/text.hpp"
#include "numerics/methods/carried.hpp"
#include "numerics/methods/positivity_guard.hpp"
#include "numerics/methods/shock_guard.hpp"

namespace slipline {

std::unique_ptr<FluxScheme> MethodEntry::fluxes_of(const Grid& grid, const System& system,
                                                   const SchemeOptions& options) const {
  const System& flow = system.flow();
  std::unique_ptr<FluxScheme> scheme = fluxes(grid, flow, options);
  if (options.flux == "all_speed" && grid.is_2d())
    scheme = with_shock_guard(std::move(scheme), flow);
  return with_carried(with_positivity_guard(std::move(scheme), grid, flow), grid, system, options,
                      is_one_step(), {flow.size()});
}

const std::vector<MethodEntry>& method_table() {
  static const std::vector<MethodEntry> table{
      {"muscl",
       "limited linear reconstruction and a numerical flux",
       2,
       0.5,
       upwind_limit,
       {1, 3},
       "ssprk2",
       make_muscl},
      {"kappa",
       "MUSCL with a limited parabola",
       2,
       0.5,
       upwind_limit,
       {2, 6},
       "ssprk3",
       make_kappa},
      {"hancock",
       "MUSCL-Hancock: second order in time with a single stage",
       2,
       0.8,
       one_step_limit,
       {1, 3},
       "",
       make_hancock},
      {"nt",
       "Nessyahu-Tadmor: a staggered central scheme, with no Riemann solver",
       3,
       0.25,
       staggered_limit,
       {18, 26},
       "",
       make_muscl,
       true,
       2,
       nullptr,
       make_nt},
      {"jst",
       "Jameson-Schmidt-Turkel: a central flux with artificial diffusion",
       2,
       0.3,
       diffusive_limit,
       {7, 7},
       "ssprk3",
       make_jst,
       false,
       1,
       diffusive_stiffness},
      {"slip",
       "Jameson's symmetric limited positive scheme",
       2,
       0.3,
       diffusive_limit,
       {7, 7},
       "ssprk3",
       make_slip,
       false,
       1,
       diffusive_stiffness},
      {"weno5",
       "fifth-order finite-difference WENO, for uniform grids",
       3,
       0.6,
       weno5_limit,
       {0, 0},
       "ssprk3",
       make_weno5},
      {"wave_propagation",
       "LeVeque's method: limited Roe waves, with transverse propagation",
       2,
       0.9,
       one_step_limit,
       {1, 3},
       "",
       make_wave_propagation,
       true},
  };
  return table;
}

const MethodEntry& method_entry(std::string_view name) {
  return entry_named(method_table(), name);
}

}  // namespace slipline
