#include <algorithm>

#include "case/readers.hpp"
#include "schemes/methods.hpp"

namespace slipline {
namespace {

bool has_boundary(const Sides& sides, BoundaryType type) {
  for (const Axis axis : both_axes) {
    for (const Side& side : sides[axis]) {
      if (std::ranges::count(side, type, &Segment::type) > 0) return true;
    }
  }
  return false;
}

void check_incompressible(const Settings& settings, Case& problem) {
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
      throw settings.error("scheme.projection", "wide needs periodic sides; compact takes walls");
    }
  }
  if (problem.equations.viscosity == 0 && has_boundary(problem.sides, BoundaryType::no_slip)) {
    problem.notices.emplace_back(
        settings.error("equations.viscosity", "is 0, so a no_slip wall drags nothing").what());
  }
}

void check_stability(const Settings& settings, Case& problem) {
  const double limit = method_entry(problem.scheme.method).stable_cfl;
  if (problem.time.cfl <= limit) return;
  const std::string warning = fmt::format("{} is above the stability limit of {}, which is {}",
                                          problem.time.cfl, problem.scheme.method, limit);
  problem.notices.emplace_back(settings.error("time.cfl", warning).what());
}

}  // namespace

void check_compatibility(const Settings& settings, Case& problem) {
  if (system_entry(problem.equations.system).family != Family::conservation_law) {
    check_incompressible(settings, problem);
  }
  check_stability(settings, problem);
}

}  // namespace slipline
