// Checks of the numbers of a case that take several of its parts. features.cpp has the refusals of
// whole features.

#include "io/case/readers.hpp"
#include "numerics/methods/methods.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {
namespace {

/// The Poisson solve loses a digit for each decade between the narrowest cell and the domain, and
/// two where no axis is uniform.
void check_conditioning(const Settings& settings, Problem& problem) {
  const Mesh& mesh = problem.mesh;
  const double least_share = mesh.x.uniform() || mesh.y.uniform() ? 1e-9 : 1e-6;
  for (const Axis axis : both_axes) {
    if (mesh[axis].narrowest() >= least_share * mesh[axis].length()) continue;
    problem.notices.emplace_back(
        width_error(settings, axis, mesh[axis],
                    fmt::format("with cells below {:g} of the domain, the Poisson solve loses "
                                "many digits: watch max_divergence in the history",
                                least_share))
            .what());
  }
}

void check_open_side(const Settings& settings, Problem& problem, Axis normal, const Side& side) {
  if (problem.mesh[normal].cells() < 2 && any_segment(side, &Segment::is_opening)) {
    throw settings.error(fmt::format("grid.{}", name(normal)),
                         "needs at least 2 cells, since it ends at an inlet or an outlet");
  }
}

void check_mean_velocity(const Settings& settings, const Problem& problem) {
  const auto refusal = [&](const std::string& why) {
    return settings.error("equations.mean_velocity", why);
  };
  const Mesh& mesh = problem.mesh;
  if (!mesh.x.periodic() && !mesh.y.periodic())
    throw refusal("needs a periodic axis to keep the flow along");
  const Program& program = problem.physics.mean_velocity.program;
  for (const Axis axis : both_axes) {
    const Instruction& component = program[program.results[index(axis)]];
    if (mesh[axis].periodic() || (component.op == Op::constant && component.number == 0)) continue;
    throw refusal(fmt::format("must be 0 along {}, which is not periodic", name(axis)));
  }
  if (mesh.cuts && any_segment(problem.sides, moves) &&
      any_segment(problem.sides, &Segment::gives_pressure))
    throw refusal("is not supported with bodies and an outlet beside segments that move");
}

void check_incompressible(const Settings& settings, Problem& problem) {
  for (const Axis normal : both_axes) {
    for (const Side& side : problem.sides[normal]) check_open_side(settings, problem, normal, side);
  }
  balance_inflow(settings, problem);
  if (problem.physics.mean_velocity) check_mean_velocity(settings, problem);
  check_conditioning(settings, problem);
  if (!problem.physics.diffusivities.is_viscous() && any_segment(problem.sides, &Segment::sticks)) {
    problem.notices.push_back(
        settings.notice("equations.viscosity", "is 0, so a no_slip wall drags nothing"));
  }
}

void check_weno5(const Settings& settings, Problem& problem) {
  const char* where = problem.entry.has(Feature::incompressible) ? "in incompressible flow"
                      : problem.system->materials() > 0          ? "with several materials"
                      : problem.mesh.is_curved()                 ? "along a radius"
                                                                 : nullptr;
  if (where != nullptr) {
    problem.notices.push_back(
        settings.notice("scheme.method", fmt::format("weno5 is only of second order {}", where)));
    return;
  }
  if (problem.sampling == Sampling::average) {
    problem.notices.push_back(settings.notice(
        "initial.sampling", "weno5 advances point values, so averages limit it to second order"));
  }
  if (problem.physics.diffusivities.is_viscous()) {
    problem.notices.push_back(settings.notice(
        "equations.viscosity", "the viscous term is second order, also under weno5"));
  }
}

void check_kappa(const Settings& settings, const SchemeOptions& scheme) {
  const double most = (3 - scheme.kappa) / (1 - scheme.kappa);
  if (scheme.beta <= most * (1 + 1e-12)) return;
  throw settings.error(
      "scheme.beta",
      fmt::format("must be at most (3 - kappa) / (1 - kappa) = {:.6g} to be TVD, not {}", most,
                  scheme.beta));
}

/// Local steps conserve nothing on the way, so the sides must say what the steady state holds.
void check_local_steps(const Settings& settings, const Problem& problem) {
  const auto refusal = [&](const char* why) { return settings.error("time.local_steps", why); };
  if (!problem.time.steady) throw refusal("lead only to a steady state, so they need time.steady");
  if (problem.time.sources == Stepping::implicitly)
    throw refusal("cannot be taken with time.sources = \"stiff\", which splits a common step");
  const auto lets_in = [](const Segment& each) { return each.gives_ghosts || each.is_opening(); };
  if (!any_segment(problem.sides, lets_in)) {
    throw refusal(
        "do not keep the mass and the energy of the gas, so a side must give its state: a "
        "prescribed one, an inlet, an outlet or a reservoir");
  }
}

}  // namespace

void check_consistency(const Settings& settings, Problem& problem) {
  if (problem.entry.has(Feature::incompressible)) {
    check_incompressible(settings, problem);
  }
  if (problem.entry.has(Feature::gas)) notice_openings(settings, problem);
  const TypedLaw* law = problem.equations.law.get();
  if (law != nullptr && law->text.vectors.empty() && law->text.odd.empty() &&
      any_segment(problem.sides, &Segment::is_wall)) {
    problem.notices.push_back(settings.notice(
        "law.vectors",
        "names nothing for a wall to reverse, so the fluxes pass through the walls"));
  }
  if (problem.time.local_steps) check_local_steps(settings, problem);
  const MethodEntry& method = method_entry(problem.scheme.method);
  if (method.profile == ProfileShape::weno) check_weno5(settings, problem);
  if (method.staggered != nullptr && problem.physics.reach() > 0) {
    problem.notices.push_back(settings.notice(
        problem.physics.diffusivities.is_viscous() && settings.has("equations.viscosity")
            ? "equations.viscosity"
            : "scheme.method",
        "nt smears at every step, so the short steps that diffusion needs can cost it "
        "its order; a semi-discrete method suits it better"));
  }
  if (method.profile == ProfileShape::parabola) check_kappa(settings, problem.scheme);
}

}  // namespace slipline
