#include "numerics/methods/stability.hpp"

#include "numerics/methods/methods.hpp"

namespace slipline {

bool Discretisation::amplifies_smooth_waves() const {
  if (method_entry(scheme.method).keeps_energy) return !integrator.is_third_order_runge_kutta();
  return integrator.is_forward_euler() && !method_entry(scheme.method).is_one_step() &&
         (scheme.profile() == ProfileShape::weno ||
          scheme.limiter.limiting() == Limiting::unlimited ||
          scheme.jst_switch == JstSwitch::pressure);
}

bool Discretisation::piles_up_peaks() const {
  return method_entry(scheme.method).staggered != nullptr && dimensions == 2 &&
         scheme.limiter.limiting() == Limiting::compressive;
}

/// Forward Euler is stable only while it is TVD: up to 1 / (1 + s/2), where the slope is at most s
/// times the upwind difference.
double upwind_limit(const Discretisation& d) {
  if (d.integrator.is_forward_euler() && d.scheme.flux_traits().is_low_mach) return 0.25;
  if (!d.integrator.is_forward_euler()) return d.integrator.ssp_coefficient();
  if (d.scheme.limiter.limiting() == Limiting::flat) return 1;
  const double kappa_slope = 0.5 * ((1 - d.scheme.kappa) + (1 + d.scheme.kappa) * d.scheme.beta);
  return 1 / (1 + 0.5 * (d.scheme.profile() == ProfileShape::parabola ? max(kappa_slope, 2.0) : 2));
}

/// In slow flow `all_speed` damps sound by its pressure alone, which halves the stable step.
double one_step_limit(const Discretisation& d) {
  return d.scheme.flux_traits().is_low_mach ? 0.5 : 1;
}

/// No wave may reach a cut from a face, half a cell away. In 2D that is not enough: a flow along
/// the diagonal is stable at first order only up to sqrt(1/8), and a little less with slopes.
double staggered_limit(const Discretisation& d) {
  return d.dimensions == 1 ? 0.5 : 1.0 / 3;
}

/// The diffusion damps an odd-even mode at 4 times the CFL number, and in a gas at gamma times
/// that, since it acts on enthalpy. In a system, the limited average also multiplies a small
/// difference by up to q; the bound for that is a fit to runs of a moving contact, for q from 1
/// to 32.
double diffusive_limit(const Discretisation& d) {
  const bool diffuses = d.scheme.form == SlipForm::diffusion;
  double stiffness = 4.1 * (diffuses ? d.gamma : 1);
  if (diffuses && d.variables > 1 && d.scheme.jst_switch != JstSwitch::pressure) {
    stiffness = max(stiffness + 0.75 * (d.gamma - 1) * (d.scheme.q - 1), 4 + d.scheme.q);
  }
  return d.integrator.damping_limit() / stiffness;
}

double weno5_limit(const Discretisation& d) {
  if (d.integrator.is_forward_euler()) return 0.25;
  return d.integrator.is_third_order_runge_kutta() ? 1.4 : 0.8 * d.integrator.ssp_coefficient();
}

/// The flux through a face feels the difference at the next face, scaled by the ratio of the two
/// gaps, with a coefficient that grows from 1/2 to 1 as the face moves off the middle of its gap.
double diffusive_stiffness(const GridAxis& axis, int i) {
  const auto through = [&](int face, int next_face) {
    return 0.5 * max(axis.width(face - 1), axis.width(face)) / axis.gap(next_face);
  };
  return max(1.0, through(i, i + 1) + through(i + 1, i));
}

}  // namespace slipline
