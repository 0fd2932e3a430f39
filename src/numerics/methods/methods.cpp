#include "numerics/methods/methods.hpp"

#include "base/text.hpp"
#include "numerics/methods/positivity_guard.hpp"
#include "numerics/methods/scalar_transport.hpp"
#include "numerics/methods/shock_guard.hpp"

namespace slipline {

std::unique_ptr<FluxScheme> MethodEntry::fluxes_of(const Grid& grid, const System& system,
                                                   const SchemeOptions& options) const {
  const System& flow = system.flow();
  std::unique_ptr<FluxScheme> scheme = fluxes(grid, flow, options);
  if (options.flux_traits().is_low_mach && grid.is_2d())
    scheme = with_shock_guard(std::move(scheme), flow);
  return with_scalar_transport(with_positivity_guard(std::move(scheme), grid, flow), grid, system,
                               options, is_one_step(), {flow.size()});
}

const std::vector<MethodEntry>& method_table() {
  // The methods that reconstruct a profile in each cell can put body forces into the profile.
  const auto reconstructing = [](Features more) {
    more.insert({Feature::stretched_grid, Feature::axisymmetry, Feature::hydrostatic_rest,
                 Feature::varying_velocity});
    return more;
  };
  static const std::vector<MethodEntry> table{
      {.name = "muscl",
       .summary = "limited linear reconstruction and a numerical flux",
       .fluxes = make_muscl,
       .offers = reconstructing({Feature::bodies, Feature::incompressible}),
       .integrator = "ssprk2",
       .default_cfl = 0.5,
       .stable_cfl = upwind_limit},
      {.name = "kappa",
       .summary = "MUSCL with a limited parabola",
       .fluxes = make_kappa,
       .offers = reconstructing({Feature::bodies}),
       .integrator = "ssprk3",
       .default_cfl = 0.5,
       .stable_cfl = upwind_limit,
       .tables = {2, 6},
       .profile = ProfileShape::parabola},
      {.name = "hancock",
       .summary = "MUSCL-Hancock: second order in time with a single stage",
       .fluxes = make_hancock,
       .offers = reconstructing({Feature::bodies}),
       .integrator = "",
       .default_cfl = 0.8,
       .stable_cfl = one_step_limit},
      {.name = "nt",
       .summary = "Nessyahu-Tadmor: a staggered central scheme, with no Riemann solver",
       .fluxes = make_muscl,
       .offers = {Feature::stretched_grid},
       .integrator = "",
       .default_cfl = 0.25,
       .stable_cfl = staggered_limit,
       .reach = 3,
       .tables = {18, 26},
       .cfl_by_direction = true,
       .steps_at_once = 2,
       .staggered = make_nt},
      {.name = "jst",
       .summary = "Jameson-Schmidt-Turkel: a central flux with artificial diffusion",
       .fluxes = make_jst,
       .offers = {Feature::stretched_grid},
       .integrator = "ssprk3",
       .default_cfl = 0.3,
       .stable_cfl = diffusive_limit,
       .tables = {7, 7},
       .stiffness = diffusive_stiffness},
      {.name = "slip",
       .summary = "Jameson's symmetric limited positive scheme",
       .fluxes = make_slip,
       .offers = {Feature::stretched_grid},
       .integrator = "ssprk3",
       .default_cfl = 0.3,
       .stable_cfl = diffusive_limit,
       .tables = {7, 7},
       .stiffness = diffusive_stiffness},
      {.name = "weno5",
       .summary = "fifth-order finite-difference WENO, for uniform grids",
       .fluxes = make_weno5,
       .offers = {Feature::varying_velocity, Feature::bodies},
       .integrator = "ssprk3",
       .default_cfl = 0.6,
       .stable_cfl = weno5_limit,
       .reach = 3,
       .tables = {0, 0},
       .profile = ProfileShape::weno,
       .keeps_shear = true,
       .advice = {{Feature::stretched_grid,
                   "weno5 is a finite-difference scheme, and has no conservative form on a "
                   "non-uniform grid; use a uniform one, or kappa"}}},
      {.name = "wave_propagation",
       .summary = "LeVeque's method: limited Roe waves, with transverse propagation",
       .fluxes = make_wave_propagation,
       .offers = {Feature::stretched_grid},
       .integrator = "",
       .default_cfl = 0.9,
       .stable_cfl = one_step_limit,
       .keeps_shear = true,
       .needs_flux = "roe",
       .cfl_by_direction = true},
      {.name = "central",
       .summary =
           "central advection that conserves kinetic energy, for resolved incompressible flow",
       .fluxes = nullptr,
       .offers = {Feature::incompressible, Feature::stretched_grid, Feature::bodies},
       .integrator = "ssprk3",
       .default_cfl = 0.5,
       .stable_cfl = upwind_limit,
       .keeps_energy = true},
  };
  return table;
}

FluxTraits SchemeOptions::flux_traits() const {
  FluxTraits found;
  for_each_flux([&](const auto& entry) {
    if (flux == entry.name) found = entry.traits;
  });
  return found;
}

ProfileShape SchemeOptions::profile() const {
  return method_entry(method).profile;
}

const MethodEntry& method_entry(std::string_view name) {
  return entry_named(method_table(), name);
}

}  // namespace slipline
