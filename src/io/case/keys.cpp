#include "io/case/keys.hpp"

#include <fmt/format.h>

#include "io/case/key_groups.hpp"
#include "numerics/methods/limiters.hpp"
#include "physics/materials/gases.hpp"

namespace slipline {
namespace {

Keys scalar_keys(const Names& scalars) {
  Keys keys;
  for (const std::string& name : scalars) {
    keys.push_back(
        {"scalars." + name + ".diffusivity",
         Type::expression,
         "the diffusivity of the scalar, in length^2 / time; it may depend on the fields",
         {system_has(Feature::scalars)},
         {{"0"}}});
    keys.push_back({"scalars." + name + ".fraction",
                    Type::boolean,
                    "whether the scalar is one of the fractions, which keep a sum of 1",
                    {system_has(Feature::scalars)},
                    {{"false"}}});
  }
  return keys;
}

Keys gas_keys(const Names& gases) {
  Keys keys;
  for (const std::string& name : gases) {
    for (const Parameter& parameter : system_entry("euler").parameters)
      add_parameter(keys, "gases." + name + ".", parameter, "equations.system",
                    offering(system_table(), {Feature::materials}));
  }
  return keys;
}

Keys equation_keys() {
  const auto equations = [](auto member) { return into(&Problem::equations, member); };
  Keys keys{{.path = "title",
             .type = Type::text,
             .summary = "the title, shown in progress lines and on pictures",
             .store = into(&Problem::title)},
            {.path = "equations.system",
             .type = Type::choice,
             .summary = "the equations to solve",
             .required = true,
             .choices = choices_from(system_table()),
             .store = equations(&Equations::system)}};
  for (const SystemEntry& system : system_table()) {
    for (const Parameter& parameter : system.parameters)
      add_parameter(keys, "equations.", parameter, "equations.system", {system.name});
  }
  keys.push_back(choice(
      "equations.geometry", equations(&Equations::geometry), "what the two axes stand for",
      {{"planar", "Cartesian x and y"},
       {"axisymmetric", "a body of revolution: x is the axis, and y the radius", {given("grid.y")}},
       {"cylindrical", "rings in 1D: x is the distance from an axis", {absent("grid.y")}},
       {"spherical", "shells in 1D: x is the distance from a centre", {absent("grid.y")}}},
      {system_has(Feature::axisymmetry)}));
  keys.push_back(by_default(
      "false",
      {"equations.swirl",
       Type::boolean,
       "adds the field w, the velocity round the axis",
       {system_has(Feature::swirl), is("equations.geometry", {"axisymmetric", "cylindrical"})}}));
  keys.push_back(
      {.path = "equations.velocity",
       .type = Type::expression_pair,
       .summary =
           "the velocity along x and y; it may vary in space and time, and 1D ignores the second",
       .applies = {system_has(Feature::given_velocity)},
       .required = true});
  for (const TermEntry& term : term_table()) {
    for (const Parameter& parameter : term.parameters) {
      Features needs = term.needs;
      needs.insert(parameter.needs.begin(), parameter.needs.end());
      add_parameter(keys, "equations.", parameter, "equations.system",
                    offering(system_table(), needs));
    }
  }
  return keys;
}

Keys axis_keys(const std::string& axis, const Conditions& exists) {
  const std::string table = "grid." + axis + ".";
  Conditions generated = exists;
  generated.push_back(absent(table + "faces"));
  Conditions counted = generated;
  counted.push_back(is_not(table + "spacing", {"core"}));
  const auto spacing_is = [&](const char* name) { return is(table + "spacing", {name}); };
  return {
      {table + "faces", Type::faces,
       "the positions of all cell faces, or a text file that lists them"},
      {.path = table + "range",
       .type = Type::real_pair,
       .summary = "the positions of the two ends of the axis",
       .applies = generated,
       .required = true},
      choice(
          table + "spacing", {}, "how the faces are placed",
          {{"uniform", "equal widths"},
           {"geometric", "a constant ratio of neighbouring widths"},
           {"random", "a uniform grid with each inner face moved at random"},
           {"mapped", "a uniform grid stretched by the expression in map"},
           {"core", "equal widths in a core, which grow outside it; the number of cells follows"}},
          generated),
      {.path = table + "cells",
       .type = Type::integer,
       .summary = "the number of cells",
       .applies = counted,
       .required = true,
       .bounds = {1, 1e8}},
      {.path = table + "ratio",
       .type = Type::real,
       .summary = "the width of each cell over that of the cell before it; outside a core, the "
                  "most by which they grow",
       .applies = {is(table + "spacing", {"geometric", "core"})},
       .defaults = {{"1.05", {spacing_is("core")}}},
       .required = true,
       .bounds = above(0)},
      {.path = table + "core",
       .type = Type::real_pair,
       .summary = "the two ends of the part in which the cells are equal",
       .applies = {spacing_is("core")},
       .required = true},
      {.path = table + "width",
       .type = Type::real,
       .summary = "the width of the cells in the core, or the nearest that fits it",
       .applies = {spacing_is("core")},
       .required = true,
       .bounds = above(0)},
      {.path = table + "perturbation",
       .type = Type::real,
       .summary = "the furthest that a face moves, as a fraction of the uniform cell width",
       .applies = {spacing_is("random")},
       .required = true,
       .bounds = {.lowest = 0, .highest = 0.5, .highest_excluded = true}},
      {.path = table + "seed",
       .type = Type::integer,
       .summary = "the random seed; the same seed gives the same faces on any machine",
       .applies = {spacing_is("random")},
       .defaults = {{"0"}},
       .bounds = at_least(0)},
      {.path = table + "map",
       .type = Type::expression,
       .summary = "the stretching: an increasing function of s that takes [0, 1] onto [0, 1]",
       .applies = {spacing_is("mapped")},
       .required = true},
  };
}

Keys parallel_keys() {
  return {by_default("nearly square blocks, or slabs where they suit the Poisson solve or the "
                     "skipping of cells",
                     number("parallel.ranks", into(&Problem::ranks),
                            "the number of MPI ranks along x and along y", {}, {}, {1, 1e9},
                            Type::integer_pair)),
          flag("parallel.overlap", into(&Problem::sweep, &SweepOptions::overlap),
               "update the inside of a rank's block while its ghost cells are exchanged; it pays "
               "only on a very slow network",
               {system_has(Feature::conservation_law)}, false),
          flag("parallel.skip_still", into(&Problem::sweep, &SweepOptions::skip_still),
               "skip the cells that cannot change (conservation laws only); "
               "results stay the same"),
          flag("parallel.balance", into(&Problem::balance),
               "resize the ranks' blocks to share out the cells that are not skipped; results stay "
               "the same")};
}

Keys initial_keys(const OwnNames& names) {
  const Names& scalars = names.scalars;
  Keys keys = field_keys("initial.", initial_fields, "the value of this field at t = 0",
                         {absent("initial.file"), absent("initial.vorticity")});
  for (Key& key : keys) {
    key.required = true;
    key.optional_if = {system_has(Feature::temperature), given("initial.T")};
    Names at_rest;
    for (const SystemEntry& system : system_table()) {
      for (const Variable& variable : system.variables) {
        if (variable.is_velocity() && key.path == fmt::format("initial.{}", variable.primitive)) {
          at_rest.push_back(system.name);
        }
      }
    }
    if (key.path == "initial.h") key.optional_if = {given("initial.eta")};
    if (key.path == "initial.eta") {
      key.summary = "the level of the surface at t = 0, in place of h; land above it is dry";
      key.optional_if = {system_has(Feature::bed)};
    }
    if (!at_rest.empty()) key.defaults = {{"0", {system_is(at_rest)}}};
  }
  if (!contains(scalars, "T")) {
    keys.push_back({"initial.T",
                    Type::expression,
                    "the temperature at t = 0, in place of either rho or p",
                    {system_has(Feature::temperature), absent("initial.file")}});
  }
  keys = with_gas_and_swirl_keys(keys, "initial.", names, "{} at t = 0", {absent("initial.file")},
                                 {{"0"}});
  keys = with_scalar_keys(keys, "initial.", scalars, "the value of the scalar at t = 0",
                          {absent("initial.file")}, {{"0"}});
  keys = with_law_keys(keys, "initial.", names, "the value of the law's variable at t = 0",
                       {absent("initial.file")});
  for (Key& key : std::span(keys).last(names.law.size())) key.required = true;
  keys.insert(keys.begin(), {"initial.vorticity",
                             Type::expression,
                             "the vorticity at t = 0, in place of u and v",
                             {system_is({"vorticity"}), absent("initial.file")}});
  keys.insert(keys.begin(), {"initial.file", Type::path,
                             "a snapshot to start from, or any HDF5 file with the fields under "
                             "/fields; on any grid that covers this one"});
  keys.push_back(choice("initial.sampling", into(&Problem::sampling),
                        "how expressions become cell values",
                        {{"center", "the value at the cell's centre"},
                         {"average", "the cell average, by three-point Gauss quadrature"}}));
  return keys;
}

Keys exact_keys(const OwnNames& names) {
  const Names& scalars = names.scalars;
  Keys keys = field_keys("exact.", [](const SystemEntry& system) { return system.fields; },
                         "the exact solution for this field, against which errors are reported",
                         {absent("exact.riemann")});
  if (!contains(scalars, "T")) {
    keys.push_back({"exact.T",
                    Type::expression,
                    "the exact temperature; with one of rho and p, it gives the other too",
                    {system_has(Feature::temperature), absent("exact.riemann")}});
  }
  keys = with_gas_and_swirl_keys(keys, "exact.", names, "the exact solution for {}",
                                 {absent("exact.riemann")});
  keys = with_scalar_keys(keys, "exact.", scalars, "the exact solution for the scalar",
                          {absent("exact.riemann")});
  keys = with_law_keys(keys, "exact.", names, "the exact solution for the law's variable",
                       {absent("exact.riemann")});
  keys.push_back(
      {.path = "exact.riemann.at",
       .type = Type::real,
       .summary =
           "the x of the initial jump of a shock tube, whose exact solution is then worked out",
       .applies = {system_has(Feature::exact_shock_tube), given("exact.riemann"),
                   absent("initial.file")},
       .required = true});
  return keys;
}

Keys source_keys(const OwnNames& names) {
  Keys keys = field_keys(
      "source.", [](const SystemEntry& system) { return system.sources; },
      "a term added to the time derivative of this variable; it may depend on the fields", {});
  keys = with_law_keys(
      keys, "source.", names,
      "a term added to the time derivative of the law's variable; it may depend on the fields", {});
  if (names.swirls)
    keys.push_back(
        {"source.w",
         Type::expression,
         "a force round the axis, on a unit of volume in a gas, and else on a unit of mass",
         {swirls()}});
  return with_scalar_keys(keys, "source.", names.scalars,
                          "a term added to the time derivative of the scalar, or in a gas to that "
                          "of rho times the scalar",
                          {});
}

Keys checkpoint_keys() {
  const auto checkpoint = [](auto member) { return into(&Problem::checkpoint, member); };
  const Conditions enabled{is("checkpoint.enabled", {"true"})};
  return {
      flag("checkpoint.enabled", checkpoint(&CheckpointOptions::enabled),
           "write a checkpoint when the run stops or ends"),
      number("checkpoint.every_steps", checkpoint(&CheckpointOptions::every_steps),
             "also write a checkpoint every so many steps", enabled, {}, at_least(1),
             Type::integer),
      number("checkpoint.every_seconds", checkpoint(&CheckpointOptions::every_seconds),
             "also write a checkpoint at this interval of wall-clock time", enabled, {}, above(0),
             Type::duration),
  };
}

Keys make_case_keys(const OwnNames& names) {
  return joined({equation_keys(), law_keys(), axis_keys("x", {}), axis_keys("y", {given("grid.y")}),
                 parallel_keys(), gas_keys(names.gases), scalar_keys(names.scalars),
                 initial_keys(names), exact_keys(names), source_keys(names), boundary_keys(),
                 body_keys(names), scheme_keys(), time_keys(), measure_keys(names),
                 output_keys(names), checkpoint_keys(), catalyst_keys(names)});
}

/// The keys are made again for other names, and when a law or a limiter has been registered.
template <Keys (*make)(const OwnNames&)>
const Keys& current(const OwnNames& names) {
  static Keys keys;
  static std::pair<std::size_t, OwnNames> made_for;
  const std::pair wanted{system_table_edition() + limiter_table().size(), names};
  if (std::exchange(made_for, wanted) != wanted) keys = make(names);
  return keys;
}

}  // namespace

const std::vector<Key>& case_keys(const OwnNames& names) {
  return current<make_case_keys>(names);
}

const std::vector<Key>& segment_keys(const OwnNames& names) {
  return current<make_segment_keys>(names);
}

}  // namespace slipline
