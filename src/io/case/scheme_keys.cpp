#include <slipline/detail/fluxes.hpp>
#include "io/case/key_groups.hpp"
#include "numerics/methods/limiters.hpp"
#include "numerics/methods/methods.hpp"
#include "physics/materials/gases.hpp"

namespace slipline {
namespace {

template <class Member>
Store scheme(Member SchemeOptions::*member) {
  return into(&Problem::scheme, member);
}

template <class Member>
Store limiting(Member LimiterOptions::*member) {
  return into(&Problem::scheme, &SchemeOptions::limiter, member);
}

/// Rules out the laws that lack what a flux needs.
Conditions has_flux(std::string_view flux) {
  Names lacking;
  for (const SystemEntry& system : system_table()) {
    if (system.family == Family::conservation_law && !system.example()->numerical_fluxes(flux).x) {
      lacking.push_back(system.name);
    }
  }
  return lacking.empty() ? Conditions{} : Conditions{is_not("equations.system", lacking)};
}

std::vector<Choice> method_choices() {
  std::vector<Choice> methods = choices_from(method_table());
  for (Choice& method : methods) {
    const MethodEntry& entry = method_entry(method.name);
    if (!entry.needs_flux.empty()) method.needs = has_flux(entry.needs_flux);
    if (!entry.offers.contains(Feature::incompressible))
      method.needs.push_back(system_has(Feature::conservation_law));
    if (entry.fluxes == nullptr) method.needs.push_back(system_has(Feature::incompressible));
  }
  return methods;
}

/// With a symmetric limiter, kappa would cancel from Praveen's formula.
std::vector<Choice> limiter_choices() {
  std::vector<Choice> limiters = choices_from(limiter_table());
  for (Choice& limiter : limiters) {
    if (!contains({"minmod", "none", "unlimited"}, limiter.name)) {
      limiter.needs = {is_not("scheme.method", {"kappa"})};
    }
  }
  return limiters;
}

std::vector<Choice> flux_choices() {
  std::vector<Choice> fluxes;
  for_each_flux([&](const auto& entry) {
    fluxes.push_back({entry.name, entry.summary, has_flux(entry.name), entry.alias});
    // Several materials have neither a Roe average nor an exact solver here.
    static const auto mixture = make_mixture({{"", 1.4, 1, 0}, {"other", 1.4, 1, 0}});
    if (!mixture->numerical_fluxes(entry.name).x) fluxes.back().needs.push_back(absent("gases"));
  });
  return fluxes;
}

}  // namespace

Keys scheme_keys() {
  const When has_limiter =
      method_is({"muscl", "kappa", "hancock", "nt", "wave_propagation", "central"});
  const When minmod = is("scheme.limiter", {"minmod"});
  const When by_pressure = is("scheme.switch", {"pressure"});
  return {
      choice("scheme.method", scheme(&SchemeOptions::method), "the discretisation in space",
             method_choices()),
      choice("scheme.limiter", limiting(&LimiterOptions::name), "the slope limiter",
             limiter_choices(), {has_limiter},
             {{"minmod", {method_is({"kappa"})}}, {"minmod", {system_has(Feature::typed_law)}}}),
      number("scheme.theta", limiting(&LimiterOptions::theta),
             "the steepness of the minmod limiter: 1 is plain minmod, and 2 is mc",
             {minmod, is_not("scheme.method", {"kappa"})}, {{"1"}}, {1, 2}),
      number("scheme.epsilon", limiting(&LimiterOptions::epsilon),
             "differences between cells that are well below this are not limited (Lu and Tadmor, "
             "eq. 8)",
             {is("scheme.limiter", {"van_albada", "van_albada_clipped"})}, {{"0"}}, {0, 1e150}),
      number("scheme.delta", limiting(&LimiterOptions::delta),
             "data are smooth where the one-sided slopes agree within a factor of 1 + delta",
             {is("scheme.limiter", {"switch"})}, {{"0.5"}}, at_least(0)),
      choice(
          "scheme.slopes", limiting(&LimiterOptions::slopes),
          "how the limiter allows for a non-uniform grid",
          {{"enhanced", "Zeng's form: second order and TVD on any grid"},
           {"conventional", "as if the grid were uniform: TVD, but first order on irregular grids"},
           {"consistent", "limits the one-sided derivatives: second order, but may overshoot"}},
          {has_limiter}),
      choice("scheme.variables", scheme(&SchemeOptions::variables),
             "the variables whose slopes are limited",
             {{"primitive", "density, velocity and pressure"},
              {"conserved", "mass, momentum and energy", {absent("gases")}},
              {"characteristic", "the strengths of the characteristic waves in each cell"}},
             {system_has(Feature::gas), method_is({"muscl", "kappa", "hancock", "nt"})}),
      number("scheme.kappa", scheme(&SchemeOptions::kappa),
             "the kappa of the parabolic reconstruction; 1/3 gives third order",
             {method_is({"kappa"})}, {{"1/3"}}, {-1, 1}),
      number("scheme.beta", scheme(&SchemeOptions::beta),
             "the compression factor of the minmod limiter, at most (3 - kappa) / (1 - kappa)",
             {method_is({"kappa"}), minmod}, {{"2"}}, at_least(1)),
      choice("scheme.jacobian", scheme(&SchemeOptions::jacobian),
             "how the predictor step finds the slope of the flux",
             {{"exact", "the Jacobian times the slope of the state"},
              {"free", "limited differences of the flux, with no Jacobian"}},
             {method_is({"nt"})}),
      choice(
          "scheme.switch", scheme(&SchemeOptions::jst_switch),
          "the sensor that turns on first-order artificial diffusion",
          {{"led",
            "the roughness of each variable: local extremum diminishing (LED), so no new extrema"},
           {"eled", "as led, but only above a threshold: second order at smooth extrema"},
           {"pressure",
            "the original sensor, the second difference of pressure; it misses contact "
            "discontinuities",
            {system_has(Feature::temperature)}}},
          {method_is({"jst"})}),
      number("scheme.k2", scheme(&SchemeOptions::k2),
             "the coefficient of the second-difference diffusion, which acts at shocks",
             {by_pressure}, {{"1"}}, at_least(0)),
      number("scheme.k4", scheme(&SchemeOptions::k4),
             "the coefficient of the fourth-difference diffusion, which acts in smooth flow; only "
             "1/4 rules out new extrema",
             {method_is({"jst"})}, {{"1/32", {by_pressure}}, {"1/4"}}, {0, 0.25}),
      choice("scheme.form", scheme(&SchemeOptions::form),
             "how the limited average of neighbouring differences enters the flux",
             {{"diffusion", "as anti-diffusion in a central flux"},
              {"reconstruction", "as the slope on both sides of a face, with a numerical flux"}},
             {method_is({"slip"})}),
      number("scheme.q", scheme(&SchemeOptions::q),
             "the exponent in Jameson's limited average: 1 gives minmod, and 2 van Leer's limiter",
             {method_is({"jst", "slip"}), is_not("scheme.switch", {"pressure"})},
             {{"3", {method_is({"jst"})}}, {"2"}}, {1, 64}, Type::integer),
      number("scheme.threshold", scheme(&SchemeOptions::threshold),
             "differences below threshold * abs(value) * (dx / domain length)^1.5 count as smooth",
             {method_is({"jst", "slip"}), is_not("scheme.switch", {"led", "pressure"})},
             {{"10", {method_is({"jst"})}}, {"0"}}, at_least(0)),
      choice(
          "scheme.flux", scheme(&SchemeOptions::flux), "the numerical flux", flux_choices(),
          {system_has(Feature::conservation_law), method_is({"muscl", "kappa", "hancock", "slip"}),
           is_not("scheme.form", {"diffusion"})},
          {{"hllc", {system_has(Feature::materials), given("gases")}}}),
      choice("scheme.projection", scheme(&SchemeOptions::projection),
             "which discrete velocity is made divergence-free",
             {{"compact", "that on the faces, with the 5-point Laplacian; for any grid"},
              {"wide",
               "that in the cells (Lu and Tadmor); for uniform periodic grids only",
               {method_is({"muscl", "central"})}}},
             {system_is({"incompressible"})}),
  };
}

}  // namespace slipline
