#include "case/keys.hpp"

#include <fmt/format.h>

#include "case/key_groups.hpp"
#include "rows/limiters.hpp"

namespace slipline {
namespace {

Names initial_fields(const SystemEntry& system) {
  return field_names(system.variables);
}

/// An expression for each of the `fields` of each system, named `prefix` + the field.
Keys field_keys(const std::string& prefix, Names (*fields)(const SystemEntry&), const char* summary,
                const Conditions& applies) {
  Keys keys;
  for (Choice& field : by_system(fields)) {
    field.needs.insert(field.needs.end(), applies.begin(), applies.end());
    keys.push_back({prefix + field.name, Type::expression, summary, field.needs});
  }
  return keys;
}

/// The same for each scalar.
Keys with_scalar_keys(Keys keys, const std::string& prefix, const Names& scalars,
                      const char* summary, Conditions applies,
                      const std::vector<Default>& defaults = {}) {
  applies.insert(applies.begin(), carries_scalars());
  for (const std::string& name : scalars) {
    keys.push_back({prefix + name, Type::expression, summary, applies, defaults});
  }
  return keys;
}

Keys scalar_keys(const Names& scalars) {
  Keys keys;
  for (const std::string& name : scalars) {
    keys.push_back({"scalars." + name + ".diffusivity",
                    Type::expression,
                    "of the scalar NAME, in units of length^2 / time; it may read the fields",
                    {carries_scalars()},
                    {{"0"}}});
  }
  return keys;
}

Keys equation_keys() {
  const auto equations = [](auto member) { return into(&Problem::equations, member); };
  return {
      {.path = "title",
       .type = Type::text,
       .summary = "shown in progress lines and on pictures",
       .store = into(&Problem::title)},
      {.path = "equations.system",
       .type = Type::choice,
       .summary = "the equations",
       .required = true,
       .choices = choices_from(system_table()),
       .store = equations(&Equations::system)},
      number("equations.gamma", equations(&Equations::gamma), "ratio of specific heats",
             {system_is({"euler"})}, {{"1.4"}}, above(1)),
      number("equations.gas_constant", equations(&Equations::gas_constant),
             "R in the temperature T = p / (rho R)", {system_is({"euler"})}, {{"1"}}, above(0)),
      {.path = "equations.sound_speed",
       .type = Type::real,
       .summary = "so that p = rho times its square",
       .applies = {system_is({"isothermal"})},
       .required = true,
       .bounds = above(0),
       .store = equations(&Equations::sound_speed)},
      choice("equations.geometry", equations(&Equations::geometry), "what the two axes stand for",
             {{"planar", "a plane"},
              {"axisymmetric",
               "a body of revolution: x is the axis, and y the radius",
               {given("grid.y")}}},
             {is_gas()}),
      {"equations.gravity",
       Type::expression_pair,
       "the acceleration along x and y, which may vary with x and y",
       {is_gas()},
       {{"[0, 0]"}}},
      {.path = "equations.velocity",
       .type = Type::expression_pair,
       .summary = "the velocity along x and y, which may vary with x, y and t; in 1D the second "
                  "has no effect",
       .applies = {system_is({"advection"})},
       .required = true},
      {"equations.dynamic_viscosity",
       Type::expression,
       "rho times the kinematic viscosity; it may read the fields",
       {is_gas()}},
      {"equations.viscosity",
       Type::expression,
       "kinematic viscosity; that of a gas may read the fields, and any other is constant",
       {system_is({"euler", "isothermal", "advection", "burgers", "incompressible", "vorticity"}),
        absent("equations.dynamic_viscosity")},
       {{"0"}}},
      number("equations.prandtl", equations(&Equations::prandtl),
             "of a viscous gas: its viscosity over its thermal diffusivity", {system_is({"euler"})},
             {{"0.72"}}, above(0)),
  };
}

Keys axis_keys(const std::string& axis, const Conditions& exists) {
  const std::string table = "grid." + axis + ".";
  Conditions generated = exists;
  generated.push_back(absent(table + "faces"));
  const auto spacing_is = [&](const char* name) { return is(table + "spacing", {name}); };
  return {
      {table + "faces", Type::faces, "every face position, or a text file of them"},
      {.path = table + "range",
       .type = Type::real_pair,
       .summary = "the two ends",
       .applies = generated,
       .required = true},
      {.path = table + "cells",
       .type = Type::integer,
       .summary = "number of cells",
       .applies = generated,
       .required = true,
       .bounds = {1, 1e8}},
      choice(table + "spacing", {}, "how the faces are placed",
             {{"uniform", "equal widths"},
              {"geometric", "a constant ratio of neighbouring widths"},
              {"random", "a uniform grid with each inner face moved at random"},
              {"mapped", "a uniform grid through an expression"}},
             generated),
      {.path = table + "ratio",
       .type = Type::real,
       .summary = "a cell's width over that of the cell before",
       .applies = {spacing_is("geometric")},
       .required = true,
       .bounds = above(0)},
      {.path = table + "perturbation",
       .type = Type::real,
       .summary = "the furthest a face moves, in uniform widths",
       .applies = {spacing_is("random")},
       .required = true,
       .bounds = {.lowest = 0, .highest = 0.5, .highest_excluded = true}},
      {.path = table + "seed",
       .type = Type::integer,
       .summary = "the same seed gives the same faces on any machine",
       .applies = {spacing_is("random")},
       .defaults = {{"0"}},
       .bounds = at_least(0)},
      {.path = table + "map",
       .type = Type::expression,
       .summary = "increases in s, and takes [0, 1] onto [0, 1]",
       .applies = {spacing_is("mapped")},
       .required = true},
  };
}

Keys parallel_keys() {
  return {
      number("parallel.ranks", into(&Problem::ranks),
             "ranks along x and y; when absent, square blocks, or slabs for incompressible flow",
             {}, {}, {1, 1e9}, Type::integer_pair),
      flag("parallel.overlap", into(&Problem::sweep, &SweepOptions::overlap),
           "sweep the inside of a block while its ghost cells travel; it pays only if messages are "
           "very slow",
           {is_conservation_law()}, false),
      flag("parallel.skip_still", into(&Problem::sweep, &SweepOptions::skip_still),
           "do not sweep the cells of a conservation law that cannot change; it changes no result"),
      flag("parallel.balance", into(&Problem::balance),
           "move the edges of the ranks' blocks to where cells are swept; it changes no result")};
}

Keys initial_keys(const Names& scalars) {
  Keys keys = field_keys("initial.", initial_fields, "at t = 0",
                         {absent("initial.file"), absent("initial.vorticity")});
  for (Key& key : keys) {
    key.required = true;
    Names at_rest;
    for (const SystemEntry& system : system_table()) {
      for (const Variable& variable : system.variables) {
        if (variable.is_velocity() && key.path == fmt::format("initial.{}", variable.primitive)) {
          at_rest.push_back(system.name);
        }
      }
    }
    if (!at_rest.empty()) key.defaults = {{"0", {system_is(at_rest)}}};
  }
  keys = with_scalar_keys(keys, "initial.", scalars, "a scalar at t = 0", {absent("initial.file")},
                          {{"0"}});
  keys.insert(keys.begin(), {"initial.vorticity",
                             Type::expression,
                             "at t = 0, in place of u and v",
                             {system_is({"vorticity"}), absent("initial.file")}});
  keys.insert(keys.begin(), {"initial.file", Type::path,
                             "a snapshot, or any HDF5 file with such /fields, on the same grid"});
  keys.push_back(choice("initial.sampling", into(&Problem::sampling),
                        "how expressions become cell values",
                        {{"center", "the value at the cell's centre"},
                         {"average", "the cell average, by three-point Gauss quadrature"}}));
  return keys;
}

Keys exact_keys(const Names& scalars) {
  Keys keys = field_keys("exact.", [](const SystemEntry& system) { return system.fields; },
                         "the exact solution, against which errors are reported",
                         {absent("exact.riemann")});
  keys =
      with_scalar_keys(keys, "exact.", scalars, "the same for a scalar", {absent("exact.riemann")});
  keys.push_back({.path = "exact.riemann.at",
                  .type = Type::real,
                  .summary = "the x of the initial jump of a shock tube, which is solved exactly",
                  .applies = {system_is({"euler"}), given("exact.riemann"), absent("initial.file")},
                  .required = true});
  return keys;
}

Keys source_keys(const Names& scalars) {
  const Keys keys = field_keys(
      "source.", [](const SystemEntry& system) { return system.sources; },
      "added to the time derivative of this conserved variable; it may read the fields", {});
  return with_scalar_keys(keys, "source.", scalars,
                          "the same for a scalar, or in a gas for rho times it", {});
}

Keys boundary_keys() {
  const Conditions in_2d{given("grid.y")};
  return {
      {"boundary.all", Type::side, "every side that is not named", {}, {{"periodic"}}},
      {"boundary.left", Type::side, "the side at the least x"},
      {"boundary.right", Type::side, "the side at the greatest x"},
      {"boundary.bottom", Type::side, "the side at the least y", in_2d},
      {"boundary.top", Type::side, "the side at the greatest y", in_2d},
  };
}

Keys body_keys(const OwnNames& names) {
  Keys keys;
  for (const std::string& name : names.bodies) {
    const std::string table = "bodies." + name + ".";
    keys.insert(
        keys.end(),
        {{table + "where", Type::expression, "true inside the body"},
         {table + "outline", Type::points,
          "the corners of the body, or a text file of them, such as that of an aerofoil"},
         {.path = table + "type",
          .type = Type::choice,
          .summary = "its surface; absent, no_slip if there is viscosity, and else wall",
          .choices = {{"wall", "a gas slips along it"}, {"no_slip", "the fluid sticks to it"}}},
         {table + "u", Type::expression,
          "the speed along x at which a no_slip surface slides along itself"},
         {table + "v", Type::expression, "the same along y"}});
    if (!contains(names.scalars, "T"))
      keys.push_back({table + "T",
                      Type::expression,
                      "the temperature at which it holds a viscous gas; absent, no heat crosses it",
                      {system_is({"euler"})}});
    keys = with_scalar_keys(keys, table, names.scalars,
                            "the value at which it holds a scalar; absent, none crosses it", {});
  }
  return keys;
}

Keys checkpoint_keys() {
  const auto checkpoint = [](auto member) { return into(&Problem::checkpoint, member); };
  const Conditions enabled{is("checkpoint.enabled", {"true"})};
  return {
      flag("checkpoint.enabled", checkpoint(&CheckpointOptions::enabled),
           "write one at a stop and at the end"),
      number("checkpoint.every_steps", checkpoint(&CheckpointOptions::every_steps),
             "steps between further ones", enabled, {}, at_least(1), Type::integer),
      number("checkpoint.every_seconds", checkpoint(&CheckpointOptions::every_seconds),
             "wall-clock time between further ones", enabled, {}, above(0), Type::duration),
  };
}

Keys catalyst_keys() {
  const Conditions wanted{given("catalyst")};
  return {
      {.path = "catalyst.scripts",
       .type = Type::paths,
       .summary = "Catalyst scripts, or names of shipped ones",
       .applies = wanted,
       .required = true},
      number("catalyst.every_steps", into(&Problem::catalyst, &CatalystOptions::every_steps),
             "steps between calls to the scripts; the last step is one too", wanted, {{"1"}},
             at_least(1), Type::integer),
  };
}

Keys joined(std::initializer_list<Keys> groups) {
  Keys keys;
  for (const Keys& group : groups) keys.insert(keys.end(), group.begin(), group.end());
  return keys;
}

Keys make_case_keys(const OwnNames& names) {
  const Names& scalars = names.scalars;
  return joined({equation_keys(), axis_keys("x", {}), axis_keys("y", {given("grid.y")}),
                 parallel_keys(), scalar_keys(scalars), initial_keys(scalars), exact_keys(scalars),
                 source_keys(scalars), boundary_keys(), body_keys(names), scheme_keys(),
                 time_keys(), measure_keys(names), output_keys(names), checkpoint_keys(),
                 catalyst_keys()});
}

Keys make_segment_keys(const OwnNames& names) {
  const When sticks_or_opens = system_is({"euler", "isothermal", "incompressible"});
  const Key type{
      .path = "type",
      .type = Type::choice,
      .summary = "the condition",
      .required = true,
      .choices = {{"periodic", "joins the opposite side, which must be periodic too"},
                  {"outflow", "zero gradient", {is_conservation_law()}},
                  {"wall", "a slip wall: the mirror image"},
                  {"no_slip",
                   "a wall that the fluid sticks to; it may slide along itself",
                   {sticks_or_opens}},
                  {"prescribed",
                   "a given state, taken at the ghost cell and the stage's time",
                   {is_conservation_law()}},
                  {"inlet",
                   "the given velocity, density and scalars hold at the face; p, or an isothermal "
                   "rho, only if the inflow is supersonic",
                   {sticks_or_opens}},
                  {"outlet",
                   "the given p holds where the outflow is subsonic; in an isothermal gas, rho",
                   {sticks_or_opens}},
                  {"diode", "an outflow that lets nothing in", {is_gas()}}}};
  Keys keys = field_keys("", initial_fields,
                         "the state, by default that of [initial]; on a no_slip wall, u and v are "
                         "its speed, by default 0",
                         {});
  for (Key& key : keys) {
    const bool is_velocity = key.path == "u" || key.path == "v";
    if (key.path == "p") {
      key.applies.front().values.emplace_back("incompressible");
      key.summary =
          "the pressure, by default that of [initial]; in incompressible flow, by default 0";
    }
    key.applies.push_back(is("type", {"prescribed", "inlet", is_velocity ? "no_slip" : "outlet"}));
  }
  if (!contains(names.scalars, "T")) {
    keys.push_back(
        {"T",
         Type::expression,
         "the temperature at which a wall holds a viscous gas; absent, no heat crosses it",
         {system_is({"euler"}), is("type", {"wall", "no_slip"})}});
  }
  keys = with_scalar_keys(
      keys, "", names.scalars,
      "a scalar that enters, by default that of [initial]; or the value at which a wall holds it",
      {is("type", {"prescribed", "inlet", "no_slip", "wall"})});
  return joined(
      {{type, {"where", Type::expression, "nonzero at the boundary faces that the segment covers"}},
       keys});
}

/// The keys are made again for other names, and when a law or a limiter has been registered.
template <Keys (*make)(const OwnNames&)>
const Keys& current(const OwnNames& names) {
  static Keys keys;
  static std::pair<std::size_t, OwnNames> made_for;
  const std::pair wanted{system_table().size() + limiter_table().size(), names};
  if (std::exchange(made_for, wanted) != wanted) keys = make(names);
  return keys;
}

}  // namespace

const std::vector<Key>& case_keys(const OwnNames& names) {
  return current<make_case_keys>(names);
}

const std::vector<Key>& segment_keys(const Names& scalars) {
  return current<make_segment_keys>({{}, scalars, {}});
}

}  // namespace slipline
