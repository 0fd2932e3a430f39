// The sides that fluid crosses. In incompressible flow, OpenSides couples them to the pressure.
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

/// The variable of a gas that a sound wave carries through a side. In an isothermal gas the density
/// stands for the pressure.
int pressure_of(const System& gas) {
  return gas.gas()->has_energy() ? GasRows::energy : GasRows::mass;
}

/// One sound wave leaves through a subsonic inlet, and brings the pressure. The normal velocity is
/// reflected about the given one, so that the face moves as a piston would.
void gas_inlet(const SideStates& at, BoundaryValues& ghost) {
  ghost = at.given;
  if (-at.outward(ghost) >= at.sound_speed(ghost)) return;
  ghost[pressure_of(at.system)] = at.mirror[pressure_of(at.system)];
  ghost[at.normal()] = 2 * ghost[at.normal()] - at.mirror[at.normal()];
}

/// One sound wave enters through a subsonic outlet. The pressure is reflected about the given one,
/// within a factor of 2, and the density follows it, so the ghost cell has no faster waves.
void gas_outlet(const SideStates& at, BoundaryValues& ghost) {
  const int p = pressure_of(at.system);
  ghost = at.edge;
  if (at.outward(at.edge) >= at.sound_speed(at.edge)) return;
  const double pressure = clamp(2 * at.given[p] - at.mirror[p], 0.5 * at.given[p], 2 * at.given[p]);
  ghost[GasRows::mass] *= pressure / at.edge[p];
  ghost[p] = pressure;
}

/// A wall, which gives way to gas that leaves.
void diode(const SideStates& at, BoundaryValues& ghost) {
  ghost = at.mirror;
  if (!(at.outward(at.edge) > 0)) ghost[at.normal()] = -ghost[at.normal()];
}

BoundaryCondition with_whole_state(const BoundaryInput& input, BoundaryCondition condition) {
  GivenValues given(input);
  for (const Variable& variable : input.system.variables()) given.set_or_inherit(variable);
  given.compile_into(condition);
  return condition;
}

/// An inlet of incompressible flow holds the velocity at its face, and the scalars that diffuse.
BoundaryCondition read_inlet(const BoundaryInput& input) {
  const KeyValues& own = input.own;
  const bool is_gas = input.entry.has(Feature::gas);
  if (!is_gas && own.has("p"))
    throw own.error("p", "has no effect at an inlet of incompressible flow; an outlet holds it");
  if (input.whole.has("initial.file") && !own.has("u") && !own.has("v"))
    throw own.error(
        "type", "an inlet needs u or v, since initial.file gives no expression to fall back on");
  BoundaryCondition inlet = with_whole_state(input, {.gives_inflow = true});
  if (is_gas) inlet.ghost_rule = {gas_inlet};
  for (int v = 0; v < input.system.size() && !is_gas; ++v) {
    if (v < input.system.flow().size() || input.physics.diffusivities.diffuses(v))
      inlet.dirichlet.push_back(v);
  }
  return inlet;
}

void read_gas_outlet(const BoundaryInput& input, GivenValues& given) {
  const Variable& pressure = input.system.variables()[pressure_of(input.system)];
  for (const Variable& variable : input.system.variables()) {
    if (&variable != &pressure && input.own.has(variable.primitive))
      throw input.own.error(
          variable.primitive,
          fmt::format("has no effect at an outlet, which gives only {}", pressure.primitive));
  }
  given.set_or_inherit(pressure);
}

void read_incompressible_outlet(const BoundaryInput& input, GivenValues& given) {
  given.set("p", input.own.has("p") ? input.own.expression("p") : Expression{"0", "p"});
  if (!input.normal || input.own.has("p")) return;
  const int along = static_cast<int>(index(other(*input.normal)));
  if (!input.physics.drives(along)) return;
  input.notice("p", fmt::format("is 0 all along the outlet, so it holds nothing up against "
                                "source.{}; give the hydrostatic pressure, or 0 if that is meant",
                                along == 0 ? "u" : "v"));
}

BoundaryCondition read_outlet(const BoundaryInput& input) {
  BoundaryCondition outlet{.gives_pressure = true, .has_no_gradient = true, .lets_out = true};
  GivenValues given(input);
  if (input.entry.has(Feature::gas)) {
    read_gas_outlet(input, given);
    outlet.ghost_rule = {.apply = gas_outlet, .limits_step = false};
  } else {
    read_incompressible_outlet(input, given);
  }
  given.compile_into(outlet);
  return outlet;
}

}  // namespace

BoundaryType outflow_type() {
  return {"outflow",
          "an open side, with zero gradient across it",
          {Feature::conservation_law},
          {},
          [](const BoundaryInput& /*input*/) {
            return BoundaryCondition{.has_no_gradient = true, .lets_out = true};
          }};
}

BoundaryType prescribed_type() {
  return {"prescribed",
          "the ghost cells hold a given state, evaluated at their own position and time",
          {Feature::conservation_law},
          {"velocity", "state", "scalars"},
          [](const BoundaryInput& input) {
            return with_whole_state(input, {.gives_ghosts = true, .lets_out = true});
          }};
}

BoundaryType inlet_type() {
  return {"inlet",
          "inflow with a given velocity, density and scalars; a given pressure (rho, if "
          "isothermal) holds only where it is supersonic",
          {Feature::openings},
          {"velocity", "state", "scalars"},
          read_inlet};
}

BoundaryType outlet_type() {
  return {"outlet",
          "outflow at a given pressure (rho, if isothermal), which holds where it is subsonic",
          {Feature::openings},
          {"state", "p"},
          read_outlet};
}

BoundaryType diode_type() {
  return {"diode",
          "an outflow that lets nothing in",
          {Feature::gas},
          {},
          [](const BoundaryInput& /*input*/) {
            return BoundaryCondition{
                .lets_out = true,
                .bears_weight = true,
                .ghost_rule = {.apply = diode, .is_conserved = true, .limits_step = false}};
          }};
}

}  // namespace slipline
