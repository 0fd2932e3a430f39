// Walls, on sides and on bodies. A wall holds its own velocity if the fluid sticks to it, and any
// temperature or scalar that it gives. In place of such a value it may give a flux.
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

bool gives_transfer(const KeyValues& own, const std::string& name) {
  return own.has(name + ".flux") || own.has(name + ".transfer");
}

Transfer read_transfer(const KeyValues& own, const std::string& name, int variable, Role role,
                       GivenValues& given) {
  const auto part = [&](const char* key) {
    const std::string path = name + key;
    return own.has(path) ? own.expression(path) : Expression{"0", path};
  };
  const Transfer transfer{
      variable, given.set(name + ".flux", part(".flux")),
      given.set(name + ".transfer", part(".transfer")),
      given.set(name, part(".ambient"), own.has(name + ".ambient") ? role : Role::scalar)};
  given.then([slot = transfer.transfer, label = part(".transfer").label](
                 PerAxis<double> place, double t, const double* values) {
    if (values[slot] >= 0) return;
    throw bad_input("{}: must be at least 0, and is {:.6g} at x = {:.6g}, y = {:.6g}, t = {:.6g}",
                    label, values[slot], place.x, place.y, t);
  });
  return transfer;
}

Parameter blowing_parameter() {
  return {.name = "blowing",
          .kind = Parameter::Kind::expression,
          .summary = "the speed at which fluid leaves the surface of a body; below 0 it sucks",
          .default_in_words = "0"};
}

BoundaryCondition read_wall(const BoundaryInput& input, bool sticks) {
  const KeyValues& own = input.own;
  const Diffusivities& diffusivities = input.physics.diffusivities;
  const auto idle = [&](const std::string& key, const std::string& zero) {
    input.notice(key, fmt::format("has no effect, since {} is 0", zero));
  };
  BoundaryCondition wall = mirror_condition();
  wall.sticks = sticks;
  GivenValues given(input);
  if (input.has_parameter("blowing")) {
    if (input.side) throw own.error("blowing", "is for bodies; make this segment an inlet");
    wall.blowing = given.set("blowing", own.expression("blowing"));
  }
  for (int v = 0; v < input.system.size(); ++v) {
    const Variable& variable = input.system.variables()[v];
    const std::string name = variable.primitive;
    const bool transfers = gives_transfer(own, name);
    if (variable.role == Role::volume_fraction && own.has(name))
      throw own.error(name, "has no effect at a wall, which lets no material in");
    if (variable.role == Role::swirl && own.has(name) && (!sticks || transfers))
      throw own.error(name,
                      "is the velocity at which a no_slip wall turns, and can be nothing else");
    if (own.has(name) && !transfers) given.set(name, own.expression(name));
    if (own.has(name) && !transfers && wall.blowing && !variable.is_velocity()) wall.blown[v] = v;
    if (variable.is_velocity() && sticks) {
      wall.slides = wall.slides || (own.has(name) && trim(own.expression(name).text) != "0");
      const bool crosses = input.side && wall.parity(variable.role, input.side->normal) < 0;
      if (crosses && own.has(name) && trim(own.expression(name).text) != "0")
        throw own.error(name, "a wall can only slide along itself, and this would cross it");
      if (!input.entry.has(Feature::gas)) {
        wall.dirichlet.push_back(v);
      } else if (!crosses) {
        wall.viscous_dirichlet[v] = v;
      }
    } else if (transfers && diffusivities.diffuses(v)) {
      wall.transfers.push_back(read_transfer(own, name, v, Role::scalar, given));
    } else if (own.has(name) && diffusivities.diffuses(v)) {
      wall.dirichlet.push_back(v);
    } else if (own.has(name) && !wall.blown.contains(v)) {
      idle(name, fmt::format("scalars.{}.diffusivity", name));
    }
  }
  const bool has_heat = input.entry.has(Feature::temperature) && own.has("T");
  if (has_heat && wall.blowing && !gives_transfer(own, "T"))
    wall.blown[GasRows::energy] = given.set("T", own.expression("T"), Role::positive);
  if (!diffusivities.gas_viscosity &&
      ((has_heat && !wall.blown.contains(GasRows::energy)) || !wall.viscous_dirichlet.empty())) {
    idle(sticks ? "type" : "T", "equations.viscosity");
    wall.viscous_dirichlet.clear();
  } else if (has_heat && gives_transfer(own, "T")) {
    wall.transfers.push_back(read_transfer(own, "T", GasRows::energy, Role::positive, given));
  } else if (has_heat && diffusivities.gas_viscosity) {
    wall.viscous_dirichlet[GasRows::energy] = given.set("T", own.expression("T"), Role::positive);
  }
  if (!wall.dirichlet.empty() || !wall.viscous_dirichlet.empty() || wall.has_transfers() ||
      wall.blowing)
    given.compile_into(wall);
  return wall;
}

}  // namespace

BoundaryType wall_type() {
  return {"wall",
          "a slip wall, which is also a line of symmetry",
          {},
          {"T", "scalars", "blowing"},
          [](const BoundaryInput& input) { return read_wall(input, false); },
          {blowing_parameter()},
          true};
}

BoundaryType no_slip_type() {
  return {"no_slip",
          "a wall that the fluid sticks to; it may slide along itself",
          {Feature::no_slip},
          {"velocity", "T", "scalars", "blowing"},
          [](const BoundaryInput& input) { return read_wall(input, true); },
          {blowing_parameter()},
          true};
}

}  // namespace slipline
