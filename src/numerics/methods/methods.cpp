#include "numerics/methods/methods.hpp"

#include "base/text.hpp"
#include "numerics/methods/positivity_guard.hpp"
#include "numerics/methods/ring_forces.hpp"
#include "numerics/methods/scalar_transport.hpp"
#include "numerics/methods/shock_guard.hpp"
#include "numerics/water/shallow_flow.hpp"

namespace slipline {

namespace {

/// Moves the velocity of each face past the runs of the scalars, where System::flux_size has it.
class FaceVelocityLast final : public SchemeAround {
 public:
  FaceVelocityLast(std::unique_ptr<FluxScheme> flow, const System& system)
      : SchemeAround(std::move(flow)), system_(system) {}

  void start(const Strip& strip) override {
    width_ = strip.width();
    inner_->start(strip);
  }
  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    copy(flux.from(system_.flow().size()), flux.from(system_.size()), 1, width_ + 1);
  }
  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    copy(flux.from(system_.flow().size()), flux.from(system_.size()), 1, width_);
  }

 private:
  const System& system_;
  int width_ = 0;
};

}  // namespace

std::unique_ptr<FluxScheme> MethodEntry::fluxes_of(const Grid& grid, const System& system,
                                                   const SchemeOptions& options) const {
  const System& flow = system.flow();
  std::unique_ptr<FluxScheme> scheme;
  if (flow.has_depth()) {
    scheme = make_shallow_flow(grid, flow, options, is_one_step());
  } else {
    scheme = fluxes(grid, flow, options);
    if (options.flux_traits().is_low_mach && grid.is_2d())
      scheme = with_shock_guard(std::move(scheme), flow);
    scheme = with_positivity_guard(std::move(scheme), grid, flow);
  }
  if (system.materials() > 0 && system.scalars() > 0)
    scheme = std::make_unique<FaceVelocityLast>(std::move(scheme), system);
  scheme =
      with_scalar_transport(std::move(scheme), grid, system, options, is_one_step(), {flow.size()});
  return with_ring_forces(std::move(scheme), grid, system, options);
}

const std::vector<MethodEntry>& method_table() {
  // The methods that reconstruct a profile in each cell can put body forces into the profile.
  const auto reconstructing = [](Features more) {
    more.insert({Feature::stretched_grid, Feature::axisymmetry, Feature::hydrostatic_rest,
                 Feature::varying_velocity, Feature::bodies, Feature::materials,
                 Feature::varying_sound_speed, Feature::bed, Feature::varying_flux,
                 Feature::jumping_flux});
    return more;
  };
  const Features diffusive{Feature::stretched_grid, Feature::axisymmetry, Feature::bodies,
                           Feature::varying_sound_speed, Feature::varying_flux};
  static const std::vector<MethodEntry> table{
      {.name = "muscl",
       .summary = "limited linear reconstruction and a numerical flux",
       .fluxes = make_muscl,
       .offers = reconstructing({Feature::incompressible}),
       .integrator = "ssprk2",
       .default_cfl = 0.5,
       .stable_cfl = upwind_limit},
      {.name = "kappa",
       .summary = "MUSCL with a limited parabola",
       .fluxes = make_kappa,
       .offers = reconstructing({Feature::incompressible}),
       .integrator = "ssprk3",
       .default_cfl = 0.5,
       .stable_cfl = upwind_limit,
       .tables = {2, 6},
       .profile = ProfileShape::parabola},
      {.name = "hancock",
       .summary = "MUSCL-Hancock: second order in time with a single stage",
       .fluxes = make_hancock,
       .offers = reconstructing({}),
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
       .offers = diffusive,
       .integrator = "ssprk3",
       .default_cfl = 0.3,
       .stable_cfl = diffusive_limit,
       .tables = {7, 7},
       .cfl_factor = diffusive_stiffness},
      {.name = "slip",
       .summary = "Jameson's symmetric limited positive scheme",
       .fluxes = make_slip,
       .offers = diffusive,
       .integrator = "ssprk3",
       .default_cfl = 0.3,
       .stable_cfl = diffusive_limit,
       .tables = {7, 7},
       .cfl_factor = diffusive_stiffness},
      {.name = "weno5",
       .summary = "fifth-order finite-difference WENO, for uniform grids",
       .fluxes = make_weno5,
       .offers = {Feature::varying_velocity, Feature::bodies, Feature::incompressible,
                  Feature::axisymmetry, Feature::materials, Feature::varying_sound_speed,
                  Feature::varying_flux},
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
       .offers = {Feature::stretched_grid, Feature::axisymmetry, Feature::bodies},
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
       .offers = {Feature::incompressible, Feature::stretched_grid, Feature::bodies,
                  Feature::axisymmetry},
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
