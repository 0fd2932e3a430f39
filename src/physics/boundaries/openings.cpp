// The sides that fluid crosses. In incompressible flow, OpenSides couples them to the pressure.
#include "physics/boundaries/gas_state.hpp"
#include "physics/boundaries/water_sides.hpp"

namespace slipline {
namespace {

/// Sets the density and the pressure of a gas. Returns whether the temperature is among what is
/// given.
bool set_thermal_state(const BoundaryInput& input, GivenValues& given) {
  set_pressure(input, given);
  const bool is_own = gives_temperature(input);
  const bool is_inherited = input.whole.has("initial.T") && !input.whole.has("initial.rho");
  if (input.own.has("rho") || !(is_own || is_inherited)) {
    given.set_or_inherit(input.system.variables()[GasRows::mass]);
    return is_own;
  }
  set_density_by(is_own ? input.own.expression("T") : input.whole.expression("initial.T"), input,
                 given);
  return true;
}

BoundaryCondition with_whole_state(const BoundaryInput& input, BoundaryCondition condition) {
  GivenValues given(input);
  const bool is_thermal = input.entry.has(Feature::temperature);
  const bool holds_temperature = !is_thermal || set_thermal_state(input, given);
  for (const Variable& variable : input.system.variables()) {
    const bool is_set = variable.role == Role::positive || variable.role == Role::liquid_pressure;
    if (variable.role == Role::depth) {
      set_depth(input, given);
    } else if (!variable.is_dependent && !(is_thermal && is_set)) {
      given.set_or_inherit(variable);
    }
  }
  given.complete_state();
  given.compile_into(condition);
  if (condition.gives_inflow && input.entry.has(Feature::gas))
    condition.rule = holds_temperature ? inlet_at_temperature : inlet_at_density;
  return condition;
}

/// An inlet of incompressible flow holds the velocity at its face, and the scalars that diffuse.
BoundaryCondition read_inlet(const BoundaryInput& input) {
  if (input.entry.has(Feature::bed)) return read_water_inlet(input);
  const KeyValues& own = input.own;
  const bool is_gas = input.entry.has(Feature::gas);
  if (!is_gas && own.has("p"))
    throw own.error("p", "has no effect at an inlet of incompressible flow; an outlet holds it");
  if (input.whole.has("initial.file") && !own.has("u") && !own.has("v"))
    throw own.error(
        "type", "an inlet needs u or v, since initial.file gives no expression to fall back on");
  BoundaryCondition inlet = with_whole_state(input, {.gives_inflow = true});
  inlet.writes_pressure = is_gas && own.has(input.entry.has(Feature::temperature) ? "p" : "rho");
  inlet.absorbs = input.has_parameter("absorb") && own.flag("absorb");
  for (int v = 0; v < input.system.size() && !is_gas; ++v) {
    if (v < input.system.flow().size() || input.physics.diffusivities.diffuses(v))
      inlet.dirichlet.push_back(v);
  }
  return inlet;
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
          {"velocity", "state", "T", "scalars"},
          [](const BoundaryInput& input) {
            return with_whole_state(input, {.gives_ghosts = true, .lets_out = true});
          }};
}

BoundaryType inlet_type() {
  return {"inlet",
          "inflow with a given velocity, density or temperature, and scalars; a given pressure "
          "(rho, if "
          "isothermal) holds only where it is supersonic. Shallow water takes a discharge",
          {Feature::openings},
          {"velocity", "state", "T", "scalars"},
          read_inlet,
          {absorb_parameter(), discharge_parameter()}};
}

BoundaryType diode_type() {
  return {"diode",
          "an outflow that lets nothing in",
          {Feature::gas},
          {},
          [](const BoundaryInput& /*input*/) {
            return BoundaryCondition{.is_one_way = true, .lets_out = true, .bears_weight = true};
          }};
}

}  // namespace slipline
