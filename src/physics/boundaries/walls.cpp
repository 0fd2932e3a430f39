// Walls, on sides and on bodies. A wall holds its own velocity if the fluid sticks to it, and any
// temperature or scalar that it gives.
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

BoundaryCondition read_wall(const BoundaryInput& input, bool sticks) {
  const KeyValues& own = input.own;
  const Diffusivities& diffusivities = input.physics.diffusivities;
  const auto idle = [&](const std::string& key, const std::string& zero) {
    input.notice(key, fmt::format("has no effect, since {} is 0", zero));
  };
  BoundaryCondition wall = mirror_condition();
  wall.sticks = sticks;
  GivenValues given(input);
  for (int v = 0; v < input.system.size(); ++v) {
    const Variable& variable = input.system.variables()[v];
    const std::string name = variable.primitive;
    if (own.has(name)) given.set(name, own.expression(name));
    if (variable.is_velocity() && sticks) {
      const bool crosses = input.normal && wall.parity(variable.role, *input.normal) < 0;
      if (crosses && own.has(name) && trim(own.expression(name).text) != "0")
        throw own.error(name, "a wall can only slide along itself, and this would cross it");
      if (!input.entry.has(Feature::gas)) {
        wall.dirichlet.push_back(v);
      } else if (!crosses) {
        wall.viscous_dirichlet[v] = v;
      }
    } else if (own.has(name) && diffusivities.diffuses(v)) {
      wall.dirichlet.push_back(v);
    } else if (own.has(name)) {
      idle(name, fmt::format("scalars.{}.diffusivity", name));
    }
  }
  if (input.entry.has(Feature::temperature) && own.has("T"))
    wall.viscous_dirichlet[GasRows::energy] = given.set("T", own.expression("T"), Role::positive);
  if (!wall.viscous_dirichlet.empty() && !diffusivities.gas_viscosity) {
    idle(sticks ? "type" : "T", "equations.viscosity");
    wall.viscous_dirichlet.clear();
  }
  if (!wall.dirichlet.empty() || !wall.viscous_dirichlet.empty()) given.compile_into(wall);
  return wall;
}

}  // namespace

BoundaryType wall_type() {
  return {"wall",
          "a slip wall, which is also a line of symmetry",
          {},
          {"T", "scalars"},
          [](const BoundaryInput& input) { return read_wall(input, false); }};
}

BoundaryType no_slip_type() {
  return {"no_slip",
          "a wall that the fluid sticks to; it may slide along itself",
          {Feature::no_slip},
          {"velocity", "T", "scalars"},
          [](const BoundaryInput& input) { return read_wall(input, true); }};
}

}  // namespace slipline
