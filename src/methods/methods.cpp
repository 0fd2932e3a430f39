#include "methods/methods.hpp"

#include "core/text.hpp"
#include "methods/makers.hpp"
#include "methods/positivity_guard.hpp"
#include "sweep/flux_update.hpp"

namespace slipline {
namespace {

template <MakeFluxScheme make>
std::unique_ptr<RowUpdate> flux_form(const Grid& grid, const System& system,
                                     const SchemeOptions& options, const Terms& terms) {
  return std::make_unique<FluxUpdate>(
      grid, with_positivity_guard(make(grid, system, options), grid, system), terms, system.size());
}

}  // namespace

// jst and slip damp an odd-even mode at 4 gamma times the CFL number, and SSPRK3 can take 2.51.
// In 2D, nt is monotone at first order while its two CFL numbers sum to 1/2, and sure to be stable
// only while their squares sum to 1/4.
const std::vector<MethodEntry>& method_table() {
  static const std::vector<MethodEntry> table{
      {"muscl", "limited linear reconstruction and a numerical flux", 2, 0.5, 1, "ssprk2",
       flux_form<make_muscl>},
      {"kappa", "MUSCL with a limited parabola", 2, 0.5, 1, "ssprk3", flux_form<make_kappa>},
      {"hancock", "MUSCL-Hancock: second order in one sweep", 2, 0.8, 1, "",
       flux_form<make_hancock>},
      {"nt", "Nessyahu-Tadmor: staggered, with no Riemann solver", 3, 0.25, 0.5, "", make_nt, true,
       2},
      {"jst", "Jameson-Schmidt-Turkel: central, with switched diffusion", 2, 0.3, 0.44, "ssprk3",
       flux_form<make_jst>},
      {"slip", "Jameson's symmetric limited positive scheme", 2, 0.3, 0.44, "ssprk3",
       flux_form<make_slip>},
      {"weno5", "fifth-order finite-difference WENO; uniform grids", 3, 0.6, 1.4, "ssprk3",
       flux_form<make_weno5>},
      {"wave_propagation", "limited Roe waves, with transverse propagation", 2, 0.9, 1, "",
       flux_form<make_wave_propagation>, true},
  };
  return table;
}

const MethodEntry& method_entry(std::string_view name) {
  return entry_named(method_table(), name);
}

}  // namespace slipline
