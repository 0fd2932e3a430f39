// The keys of the sides, of their segments, and of the surfaces of bodies.
#include <span>

#include "io/case/key_groups.hpp"
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

/// The condition that the segment's type takes `key`, by its name or as one of its `group`.
When type_takes(const std::string& key, const std::string& group = {}) {
  Names types;
  for (const BoundaryType& type : boundary_table()) {
    if (contains(type.keys, key) || contains(type.keys, group)) types.push_back(type.name);
  }
  return is("type", types);
}

/// What a segment gives of the system's own variables.
Keys segment_state_keys() {
  Keys keys = field_keys("", initial_fields, "the value of this field on the side", {});
  for (Key& key : keys) {
    const bool is_velocity = key.path == "u" || key.path == "v";
    Names& systems = key.applies.front().values;
    std::erase(systems, "vorticity");  // it has no type of side that gives a state
    key.default_in_words = "as in [initial]";
    if (key.path == "rho") {
      key.summary = "the density; an outlet takes it only in an isothermal gas";
    } else if (key.path == "p") {
      systems.emplace_back("incompressible");
      key.summary =
          "the pressure, which is the total one of a reservoir; incompressible flow takes it only "
          "at an outlet";
      key.default_in_words += "; 0 in incompressible flow";
    } else if (key.path == "eta") {
      key.summary = "the level of the surface, in place of h";
    } else if (is_velocity) {
      key.summary = key.path == "u" ? "the x velocity of the fluid or of a sliding wall; for "
                                      "advection and burgers, the unknown u"
                                    : "the y velocity of the fluid or of a sliding wall";
      key.default_in_words += "; 0 for a wall";
    }
    key.applies.push_back(type_takes(key.path, is_velocity ? "velocity" : "state"));
  }
  return keys;
}

Keys placement_keys() {
  return {{.path = "scale",
           .type = Type::real,
           .summary = "the factor by which the shape is enlarged about its own origin",
           .bounds = above(0),
           .default_in_words = "1"},
          by_default("0", {"rotate", Type::expression,
                           "the angle by which it is then turned about that origin, in degrees "
                           "anticlockwise; it may change with t"}),
          by_default("[0, 0]", {"shift", Type::expression_pair,
                                "where that origin then lies, which may change with t; the "
                                "torque is taken about it"})};
}

Keys free_body_keys(const std::string& table) {
  return {
      {.path = table + "mass",
       .type = Type::real,
       .summary =
           "the mass of a body that the fluid moves, for a unit of depth; round an axis, all of it",
       .bounds = above(0)},
      {.path = table + "inertia",
       .type = Type::real,
       .summary = "its moment of inertia about its origin, which is its centre of mass",
       .bounds = above(0)},
      {.path = table + "axes",
       .type = Type::choices,
       .summary = "along which it is free, starting from its shift and rotate",
       .choices = {{"x", ""}, {"y", ""}, {"angle", ""}},
       .default_in_words =
           "x and y if it has a mass, or x alone round an axis; and angle if it has an inertia"},
      by_default("[0, 0]",
                 {table + "force", Type::expression_pair,
                  "a further force on it, such as its weight, which may use t, shift_x, shift_y, "
                  "angle, speed_x, speed_y and spin"}),
      by_default("0", {table + "torque", Type::expression,
                       "a further torque on it, which may use the same"})};
}

}  // namespace

Keys boundary_keys() {
  const Conditions in_2d{given("grid.y")};
  const auto side = [](const char* path, const char* summary, Conditions applies = {}) {
    return by_default("boundary.all", {path, Type::side, summary, std::move(applies)});
  };
  return {
      {"boundary.all",
       Type::side,
       "the condition on every side that has none of its own",
       {},
       {{"periodic"}}},
      side("boundary.left", "the condition on the side at the least x"),
      side("boundary.right", "the condition on the side at the greatest x"),
      side("boundary.bottom", "the condition on the side at the least y", in_2d),
      side("boundary.top", "the condition on the side at the greatest y", in_2d),
  };
}

Keys body_keys(const OwnNames& names) {
  std::vector<Choice> walls;
  Keys of_walls;
  for (const BoundaryType& type : boundary_table()) {
    if (!type.is_wall) continue;
    walls.push_back({type.name, type.summary});
    for (const Parameter& parameter : type.parameters)
      add_parameter(of_walls, "", parameter, "type", {type.name});
  }
  // read_segment judges these, once the body's type is known.
  for (Key& key : of_walls) key.applies.clear();
  Keys keys;
  for (const std::string& name : names.bodies) {
    const std::string table = "bodies." + name + ".";
    keys.insert(
        keys.end(),
        {{table + "where", Type::expression,
          "the shape of the body, as a condition that is true inside it"},
         {table + "outline", Type::points,
          "the shape as a polygon, in place of where: its corners, or a text file of them, as for "
          "an aerofoil"},
         {.path = table + "type",
          .type = Type::choice,
          .summary = "the condition on the surface",
          .choices = walls,
          .default_in_words = "no_slip if there is viscosity; else wall"},
         by_default("0",
                    {table + "u", Type::expression,
                     "the x velocity of a no_slip surface, which may only slide along itself"}),
         by_default("0", {table + "v", Type::expression, "the y velocity of a no_slip surface"})});
    if (names.swirls)
      keys.push_back(by_default("0", {table + "w",
                                      Type::expression,
                                      "the velocity of a no_slip surface round the axis",
                                      {swirls()}}));
    for (const Key& key : joined({placement_keys(), of_walls})) {
      if (!contains(names.scalars, key.path)) keys.emplace_back(key).path = table + key.path;
    }
    if (!contains(names.scalars, "free")) keys = joined({keys, free_body_keys(table + "free.")});
    if (!contains(names.scalars, "T"))
      keys.push_back({table + "T",
                      Type::wall_value,
                      "the temperature of the surface in a viscous gas, or its flux of heat; "
                      "without it, no heat crosses",
                      {system_has(Feature::temperature)}});
    keys = with_scalar_keys(keys, table, names.scalars,
                            "the value of the scalar on the surface, or its flux; without it, none "
                            "of the scalar crosses",
                            {});
    for (Key& key : std::span(keys).last(names.scalars.size())) key.type = Type::wall_value;
  }
  return keys;
}

Keys make_segment_keys(const OwnNames& names) {
  Key type{
      .path = "type", .type = Type::choice, .summary = "the boundary condition", .required = true};
  for (const BoundaryType& each : boundary_table())
    type.choices.push_back({each.name, each.summary, needing(each.needs)});
  Keys keys = segment_state_keys();
  if (!contains(names.scalars, "T")) {
    keys.push_back(by_default("as in [initial]; at a wall, zero flux",
                              {"T",
                               Type::wall_value,
                               "the temperature of a gas that flows in, in place of rho or p; or "
                               "that of a wall in a viscous gas, or the wall's flux of heat",
                               {system_has(Feature::temperature), type_takes("T")}}));
  }
  for (Key key : with_gas_and_swirl_keys({}, "", names, "{} on the side", {})) {
    key.applies.push_back(type_takes(key.path == "w" ? "scalars" : "state"));
    put_own_key(
        keys,
        by_default(key.path == "w" ? "as in [initial]; 0 for a wall" : "as in [initial]", key));
  }
  keys =
      with_scalar_keys(keys, "", names.scalars,
                       "the value of the scalar that flows in, or its value or its flux on a wall",
                       {type_takes("scalars")});
  for (Key& key : std::span(keys).last(names.scalars.size())) {
    key.type = Type::wall_value;
    key.default_in_words = "as in [initial]; at a wall, zero flux";
  }
  keys = with_law_keys(keys, "", names, "the value of the law's variable on the side",
                       {type_takes("state")});
  for (Key& key : std::span(keys).last(names.law.size())) key.default_in_words = "as in [initial]";
  for (const BoundaryType& each : boundary_table()) {
    for (const Parameter& parameter : each.parameters) {
      if (contains(names.scalars, parameter.name)) continue;  // the user's own name wins
      const std::size_t count = keys.size();
      add_parameter(keys, "", parameter, "type", {each.name});
      if (keys.size() > count)
        std::ranges::copy(needing(parameter.needs), std::back_inserter(keys.back().applies));
    }
  }
  return joined(
      {{type,
        {"where", Type::expression,
         "the part of the side that this segment covers, as a condition that is true there"}},
       keys});
}

}  // namespace slipline
