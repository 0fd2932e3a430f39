#include <algorithm>

#include "io/case/readers.hpp"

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
  const auto is_open = [](const Segment& segment) { return segment.type >= BoundaryType::inlet; };
  if (problem.mesh[normal].cells() < 2 && std::ranges::any_of(side, is_open)) {
    throw settings.error(fmt::format("grid.{}", name(normal)),
                         "needs at least 2 cells, since it ends at an inlet or an outlet");
  }
}

void check_incompressible(const Settings& settings, Problem& problem) {
  const Mesh& mesh = problem.mesh;
  if (mesh.dimensions == 1) {
    throw settings.error("equations.system",
                         fmt::format("{} needs a 2D grid; add [grid.y]", problem.equations.system));
  }
  if (problem.scheme.projection == Projection::wide) {
    if (!mesh.uniform()) {
      throw settings.error("scheme.projection", "wide needs a uniform grid; compact takes any");
    }
    if (!mesh.x.periodic() || !mesh.y.periodic()) {
      throw settings.error("scheme.projection",
                           "wide needs periodic sides; compact takes walls, inlets and outlets");
    }
  }
  for (const Axis normal : both_axes) {
    for (const Side& side : problem.sides[normal]) check_open_side(settings, problem, normal, side);
  }
  const auto is_open_and_unsteady = [](const Segment& segment) {
    return segment.where.unsteady ||
           (segment.type >= BoundaryType::inlet && segment.values.unsteady);
  };
  if (problem.time.integrator.starts_with("multilevel") && has_open_side(problem.sides) &&
      any_segment(problem.sides, is_open_and_unsteady)) {
    throw settings.error(
        "time.integrator",
        "a multilevel method cannot follow inlets or outlets that change with time; use ssprk3");
  }
  balance_inflow(settings, problem);
  check_conditioning(settings, problem);
  if (problem.equations.viscosity == 0 && has_boundary(problem.sides, BoundaryType::no_slip)) {
    problem.notices.emplace_back(
        settings.error("equations.viscosity", "is 0, so a no_slip wall drags nothing").what());
  }
}

void check_weno5(const Settings& settings, Problem& problem) {
  if (!problem.mesh.uniform()) {
    throw settings.error("scheme.method",
                         "weno5 is a finite-difference scheme, and has no conservative form on a "
                         "non-uniform grid; use a uniform one, or kappa");
  }
  if (problem.sampling == Sampling::average) {
    problem.notices.emplace_back(
        settings
            .error("initial.sampling",
                   "weno5 advances point values, so averages limit it to second order")
            .what());
  }
  if (problem.equations.viscosity > 0 || problem.forces.gas_viscosity) {
    problem.notices.emplace_back(
        settings.error("equations.viscosity", "the viscous term is second order, also under weno5")
            .what());
  }
}

void check_given_flow(const Settings& settings, const Problem& problem) {
  const std::string& method = problem.scheme.method;
  if (!contains({"muscl", "kappa", "hancock", "weno5"}, method)) {
    throw settings.error("scheme.method",
                         fmt::format("{} needs a constant equations.velocity; muscl, kappa, "
                                     "hancock and weno5 take one that varies",
                                     method));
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

}  // namespace

void check_compatibility(const Settings& settings, Problem& problem) {
  if (problem.entry.family != Family::conservation_law) {
    check_incompressible(settings, problem);
  }
  if (problem.forces.velocity) check_given_flow(settings, problem);
  if (problem.scheme.method == "weno5") check_weno5(settings, problem);
  if (problem.scheme.method == "nt" && reach_of_terms(problem.forces) > 0) {
    problem.notices.emplace_back(
        settings
            .error(problem.equations.viscosity > 0 ? "equations.viscosity" : "scheme.method",
                   "nt smears at every step, so the short steps that diffusion needs can cost it "
                   "its order; a semi-discrete method suits it better")
            .what());
  }
  if (problem.scheme.method == "kappa") check_kappa(settings, problem.scheme);
}

}  // namespace slipline
