#include <fmt/format.h>

#include "io/case/key_groups.hpp"
#include "numerics/methods/methods.hpp"
#include "numerics/time/integrator.hpp"

namespace slipline {
namespace {

template <class Member>
Store timing(Member TimeOptions::*member) {
  return into(&Problem::time, member);
}

}  // namespace

Keys time_keys() {
  const When is_implicit = is("time.diffusion", {"implicit"});
  // The bounds of a scalar need the usual number.
  std::vector<Default> cfl{
      {"0.9", {is_implicit, is("time.integrator", {"ssprk3"}), absent("scalars")}}};
  for (const IntegratorEntry& integrator : integrator_table()) {
    if (integrator.lookback == 0) continue;
    const auto scaled = [&](double safe) {
      return fmt::format("{}", std::floor(100 * safe * integrator.ssp_coefficient()) / 100);
    };
    const auto chosen = is("time.integrator", {integrator.name});
    cfl.push_back({scaled(method_entry("jst").default_cfl), {chosen, method_is({"jst", "slip"})}});
    cfl.push_back({scaled(method_entry("muscl").default_cfl), {chosen}});
  }
  cfl.push_back({"0.45", {method_is({"nt"}), absent("grid.y")}});
  Names semi_discrete;
  Names third_order;
  for (const MethodEntry& method : method_table()) {
    cfl.push_back({fmt::format("{}", method.default_cfl), {method_is({method.name})}});
    if (!method.integrator.empty()) semi_discrete.push_back(method.name);
    if (method.integrator == "ssprk3") third_order.push_back(method.name);
  }
  return {
      {.path = "time.end",
       .type = Type::real,
       .summary = "the time at which the run ends",
       .required = true,
       .bounds = at_least(0),
       .store = timing(&TimeOptions::end)},
      choice(
          "time.diffusion", timing(&TimeOptions::diffusion),
          "how viscosity and the diffusion of scalars are advanced",
          {{"explicit", "with the other fluxes, so that diffusion limits the time step"},
           {"implicit",
            "by a linear solve in each stage, so that diffusion does not limit the time step",
            {system_has(Feature::implicit_diffusion),
             is("time.integrator", offering(integrator_table(), {Feature::implicit_diffusion}))}}}),
      choice("time.sources", timing(&TimeOptions::sources),
             "how the sources that read the fields are advanced",
             {{"explicit", "with the fluxes, so that a fast source shortens the time step"},
              {"stiff",
               "by each cell, with steps of its own, so that the waves alone set the time step"}}),
      choice("time.integrator", timing(&TimeOptions::integrator), "the discretisation in time",
             choices_from(integrator_table()), {method_is(semi_discrete)},
             {{"ssprk3", {system_is({"incompressible"})}},
              {"ssprk3", {is_implicit}},
              {"ssprk3", {method_is(third_order)}}}),
      number("time.dt", timing(&TimeOptions::dt), "a fixed time step", {}, {}, above(0)),
      flag("time.local_steps", timing(&TimeOptions::local_steps),
           "let each cell take its own longest step, to reach a steady state sooner",
           {system_has(Feature::gas), method_is(semi_discrete), absent("time.dt")}, false),
      by_default("depends on the scheme: see [The time step](time-step.md) in the manual",
                 number("time.cfl", timing(&TimeOptions::cfl),
                        "the Courant number; for most methods, the sum of those along x and y",
                        {absent("time.dt")}, cfl, above(0))),
      number("time.tolerance", timing(&TimeOptions::tolerance),
             "the relative error in time that a run aims for, wherever something other than waves "
             "sets the step",
             {}, {{"1e-3"}}, Bounds{1e-10, 0.1}),
      number("time.max_dt", timing(&TimeOptions::max_dt), "an upper limit on the time step",
             {absent("time.dt")}, {}, above(0)),
      number(
          "time.steady", timing(&TimeOptions::steady),
          "finish early, once every variable changes by less than this fraction of its range per "
          "unit time, and has stopped drifting",
          {}, {}, above(0)),
      number("time.max_steps", timing(&TimeOptions::max_steps),
             "stop cleanly once the run has taken this many steps", {}, {}, at_least(0),
             Type::integer),
      number("time.wall_limit", timing(&TimeOptions::wall_limit),
             "stop cleanly, with the checkpoint written, within this wall-clock time", {}, {},
             above(0), Type::duration),
  };
}

}  // namespace slipline
