// The sides that open onto fluid at rest: outlets and reservoirs. Fluid leaves at the pressure of
// the surroundings, and what enters has their state.
#include <numbers>

#include "physics/boundaries/gas_state.hpp"
#include "physics/boundaries/water_sides.hpp"
#include "physics/laws/temperature.hpp"

namespace slipline {
namespace {

/// The initial state in the cell beside a place on a side. An expression need hold only in the
/// fluid, so if it fails at the centre, the corners and the face are tried.
std::array<double, max_variables> initial_beside(const PointFunction& initial, const Mesh& mesh,
                                                 SidePlace side, PerAxis<double> place) {
  const Axis along = other(side.normal);
  const double depth = (side.upper ? -1 : 1) * mesh[side.normal].width_at(place[side.normal]);
  const double length = mesh[along].width_at(place[along]);
  constexpr std::array<std::array<double, 2>, 6> tries{
      {{0.5, 0}, {0, 0}, {0, -0.5}, {0, 0.5}, {1, -0.5}, {1, 0.5}}};
  std::array<double, max_variables> state{};
  for (const auto& shift : tries) {
    PerAxis<double> point = place;
    point[side.normal] += shift[0] * depth;
    point[along] += shift[1] * length;
    try {
      initial.evaluate(point.x, point.y, 0, state.data());
      break;
    } catch (const Error&) {
      if (&shift == &tries.back()) throw;
    }
  }
  return state;
}

/// Sets the volume fractions of the surroundings, as the next function does the scalars. They come
/// first, since a temperature needs them.
void set_materials(const BoundaryInput& input, GivenValues& given) {
  std::vector<int> left_out;
  for (int k = 0; k < input.system.materials(); ++k) {
    const Variable& fraction = input.system.variables()[GasRows::fraction(k)];
    if (input.own.has(fraction.primitive) || !input.initial) {
      given.set_or_inherit(fraction);
    } else {
      left_out.push_back(GasRows::fraction(k));
    }
  }
  if (left_out.empty() || !input.side) return;
  given.then([left_out, initial = input.initial, mesh = input.mesh, side = *input.side](
                 PerAxis<double> place, double /*t*/, double* values) {
    const std::array<double, max_variables> state = initial_beside(initial, mesh, side, place);
    for (const int v : left_out) values[v] = state[v];
  });
}

/// Sets the temperature and the scalars of the surroundings. Those that the segment leaves out are
/// what the fluid beside it had at the start.
void set_surroundings(const BoundaryInput& input, GivenValues& given,
                      BoundaryCondition& condition) {
  const KeyValues& own = input.own;
  const System& system = input.system;
  std::vector<int> left_out;
  if (input.entry.has(Feature::temperature)) {
    if (own.has("rho")) {
      given.set_or_inherit(system.variables()[GasRows::mass]);
    } else if (own.has("T")) {
      set_density_by(own.expression("T"), input, given);
    } else {
      left_out.push_back(GasRows::mass);
    }
  }
  for (int v = system.flow().size(); v < system.size(); ++v) {
    if (own.has(system.variables()[v].primitive)) {
      given.set_or_inherit(system.variables()[v]);
    } else {
      left_out.push_back(v);
    }
  }
  if (left_out.empty() || !input.side) return;
  if (!input.initial) {
    condition.unknown_outside = left_out;
    Names names;
    for (const int v : left_out) names.emplace_back(v == 0 ? "T" : system.variables()[v].primitive);
    return input.notice("type",
                        fmt::format("initial.file gives no expression for {}, so fluid that "
                                    "enters here has what the fluid inside has; give the "
                                    "values of the surroundings",
                                    list_in_words(names)));
  }
  given.then([left_out, gas = system.gas(), initial = input.initial, mesh = input.mesh,
              side = *input.side](PerAxis<double> place, double /*t*/, double* values) {
    const std::array<double, max_variables> state = initial_beside(initial, mesh, side, place);
    for (const int v : left_out) values[v] = state[v];
    if (left_out.front() != GasRows::mass) return;
    bool differs = values[GasRows::energy] != state[GasRows::energy];
    for (int k = 0; k < gas->materials(); ++k)
      differs = differs || values[GasRows::fraction(k)] != state[GasRows::fraction(k)];
    if (differs) give_temperature(*gas, GasRows::mass, gas->temperature(state.data()), values);
  });
}

/// The slots of the velocity hold the direction in which gas enters.
void set_direction(const BoundaryInput& input, GivenValues& given) {
  if (!input.side) return;
  const SidePlace side = *input.side;
  const int normal = GasRows::momentum(side.normal);
  if (!input.has_parameter("angle")) {
    given.set(input.system.variables()[normal].primitive, {side.upper ? "-1" : "1", "a side"});
    return;
  }
  const Expression angle = input.own.expression("angle");
  given.then([side, normal, label = angle.label, slot = given.set("angle", angle)](
                 PerAxis<double> place, double t, double* values) {
    const double radians = values[slot] * (std::numbers::pi / 180);
    values[GasRows::x_momentum] = std::cos(radians);
    values[GasRows::y_momentum] = std::sin(radians);
    if ((side.upper ? -1 : 1) * values[normal] > 1e-3) return;
    throw bad_input(
        "{}: is measured from the x axis and must point into the domain, but is {:.6g} degrees at "
        "x = {:.6g}, y = {:.6g}, t = {:.6g}",
        label, values[slot], place.x, place.y, t);
  });
}

void set_incompressible_pressure(const BoundaryInput& input, GivenValues& given) {
  given.set("p", input.own.has("p") ? input.own.expression("p") : Expression{"0", "p"});
  if (!input.side || input.own.has("p")) return;
  const int along = static_cast<int>(index(other(input.side->normal)));
  if (!input.physics.drives(along)) return;
  const bool swirls = along == 1 && input.system.swirl();
  input.notice("p", fmt::format("is 0 all along the outlet, so it holds nothing up against {}; "
                                "give the {} pressure, or 0 if that is meant",
                                swirls       ? "the centrifugal force"
                                : along == 0 ? "source.u"
                                             : "source.v",
                                swirls ? "swirl's" : "hydrostatic"));
}

BoundaryCondition read_open_side(const BoundaryInput& input) {
  BoundaryCondition open{.gives_pressure = true, .has_no_gradient = true, .lets_out = true};
  GivenValues given(input);
  if (input.entry.has(Feature::gas)) {
    set_materials(input, given);
    set_pressure(input, given);
    set_direction(input, given);
    open.rule = open_to_surroundings;
    open.absorbs = input.has_parameter("absorb") && input.own.flag("absorb");
  } else {
    set_incompressible_pressure(input, given);
  }
  set_surroundings(input, given, open);
  if (input.side && open.supplies(GasRows::mass)) given.complete_state();
  given.compile_into(open);
  return open;
}

BoundaryCondition read_outlet(const BoundaryInput& input) {
  if (input.entry.has(Feature::bed)) return read_water_outlet(input);
  if (input.entry.has(Feature::temperature) && input.own.has("rho"))
    throw input.own.error(
        "rho", "has no effect at an outlet, which gives only p, and T for gas that comes back");
  return read_open_side(input);
}

BoundaryCondition read_reservoir(const BoundaryInput& input) {
  if (input.entry.has(Feature::temperature) && !input.initial && !input.own.has("T") &&
      !input.own.has("rho"))
    throw input.own.error("T",
                          "is required, since initial.file gives no expression to fall back on");
  return read_open_side(input);
}

}  // namespace

BoundaryType outlet_type() {
  return {"outlet",
          "outflow at a given pressure (rho, if isothermal; h or eta, in shallow water); what "
          "comes back has the temperature and "
          "the scalars of the surroundings",
          {Feature::openings},
          {"state", "p", "T", "scalars"},
          read_outlet,
          {absorb_parameter()}};
}

BoundaryType reservoir_type() {
  return {
      "reservoir",
      "a gas enters from rest at the given total pressure (rho, if isothermal) and temperature",
      {Feature::gas},
      {"state", "T", "scalars", "angle"},
      read_reservoir,
      {{.name = "angle",
        .kind = Parameter::Kind::expression,
        .summary = "the direction in which the gas enters, in degrees from the x axis; by default "
                   "it is the normal"},
       absorb_parameter()}};
}

}  // namespace slipline
