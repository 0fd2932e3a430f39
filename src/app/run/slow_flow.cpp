#include "app/run/slow_flow.hpp"

#include "numerics/methods/methods.hpp"

namespace slipline {

/// Sound of a Mach number M changes the pressure by a share M, and an eddy by M^2. Under gravity
/// the pressure cannot tell them apart.
std::string slow_flow_notice(const Problem& problem, const Reductions& reductions,
                             const Report& report) {
  if (!problem.entry.has(Feature::temperature) || problem.mesh.dimensions == 1 ||
      problem.scheme.flux_traits().is_low_mach)
    return {};
  const auto column = [&](const std::string& name) {
    return report[entry_named(reductions.columns(), name).slot];
  };
  const auto spread = [&](const std::string& field) {
    return column(field + "_max") - column(field + "_min");
  };
  if (problem.system->materials() > 0) return {};  // each has a sound speed of its own
  const std::array coldest{column("rho_max"), 0.0, 0.0, column("p_min")};
  const double sound_speed = problem.system->largest_speeds(coldest.data()).x;
  const double mach = 0.5 * max(spread("u"), spread("v")) / sound_speed;
  // A parallel viscous flow, such as Couette's, has no eddies.
  if (problem.physics.diffusivities.is_viscous() && min(spread("u"), spread("v")) == 0) return {};
  const bool keeps_shear =
      problem.scheme.flux_traits().keeps_shear || method_entry(problem.scheme.method).keeps_shear;
  if (mach < 1e-6 || mach > (keeps_shear ? 0.03 : 0.15) ||
      spread("p") >
          0.5 * mach * (column("p_min") + problem.system->gas()->stiffness(coldest.data())))
    return {};
  return fmt::format(
      "scheme: the flow starts at a Mach number of about {:.2g}, where this scheme damps eddies "
      "fast; use "
      "flux = \"all_speed\" with muscl, kappa or hancock",
      mach);
}

}  // namespace slipline
