#include "io/case/own_names.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "expr/expression.hpp"
#include "expr/tokens.hpp"
#include "physics/laws/systems.hpp"
#include "physics/materials/gases.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {
namespace {

constexpr std::size_t most_measures = 256;

/// What each name that is taken stands for.
using Meanings = std::map<std::string, std::string>;

std::span<const Value> members_of(const Value& document, const char* table) {
  const Value* value = document.find(table);
  return value != nullptr && value->is(Value::Kind::table) ? std::span(value->items)
                                                           : std::span<const Value>();
}

void take(Meanings& taken, const Names& names, const char* meaning) {
  for (const std::string& name : names) taken.try_emplace(name, meaning);
}

Meanings history_columns(const SystemEntry& system) {
  Names columns{"step", "time", "dt"};
  const std::shared_ptr<const System> advanced = system.example();
  for (const Variable& variable : advanced->variables()) {
    const std::string field = variable.primitive;
    columns.insert(columns.end(), {variable.conserved, field + "_min", field + "_max"});
  }
  if (system.family != Family::conservation_law) {
    columns.insert(columns.end(),
                   {"kinetic_energy", "enstrophy", "max_divergence", "poisson_iterations"});
  }
  Meanings taken;
  take(taken, columns, "a column of the history");
  return taken;
}

/// Such a name needs no quoting in CSV, XML or HDF5, and no spreadsheet takes it for a formula.
void check_name(const Value& item, const char* table, const Meanings& taken, const Names& uses) {
  const std::string label = fmt::format("{}: {}.{}", item.origin, table, item.name);
  if (!is_name(item.name)) {
    throw bad_input("{}: a name is a letter followed by letters, digits and '_'", label);
  }
  for (const std::string& name : uses) {
    if (!taken.contains(name)) continue;
    throw bad_input("{}: the name '{}' is taken by {}; choose another", label, name,
                    taken.at(name));
  }
}

Meanings reserved_names(const Value& document, const SystemEntry& system,
                        const Names& definitions) {
  Meanings taken;
  take(taken, system.all_fields(), "a field");
  take(taken, {"velocity"}, "a field in situ");
  if (system.has(Feature::temperature)) take(taken, {"T"}, "the temperature of the gas");
  take(taken, definitions, "a definition");
  take(taken, function_names(), "a function");
  take(taken, {"if", "random", "and", "or", "not", "x", "y", "t", "dx", "dy", "pi", "e"},
       "the language of expressions");
  take(taken,
       {"gamma", "gas_constant", "sound_speed", "viscosity", "dynamic_viscosity", "prandtl",
        "gravity_x", "gravity_y"},
       "a constant");
  for (const Parameter& parameter : system.parameters) {
    // A scalar may be called `stiffness` in a gas that has none.
    if (parameter.default_in_words.empty() ||
        document.find("equations." + parameter.name) != nullptr)
      take(taken, {parameter.name}, "a constant");
  }
  take(taken, {"true", "false", "nan", "inf"}, "a value of TOML");
  take(taken, {"file", "sampling", "riemann", "type", "where"}, "a key");
  for (const SystemEntry& any : system_table()) {
    if (any.gives_way || system.has(Feature::typed_law)) continue;
    take(taken, any.all_fields(), "a field of another system");
    take(taken, any.sources, "a key of [source]");
  }
  taken.erase("shear_rate");  // the user's own name wins
  return taken;
}

/// The variables of a typed law. They may have any name that is a field or a constant elsewhere.
Names law_variables(const Value& document, const SystemEntry& system, const Names& definitions,
                    Meanings& columns) {
  const Value* list = document.find("law.variables");
  if (list == nullptr || !list->is(Value::Kind::array)) {
    const Value* written = list != nullptr ? list : document.find("equations.system");
    throw bad_input("{}: law.variables: is required, as an array of names", written->origin);
  }
  if (list->items.empty() || list->items.size() > most_law_variables) {
    throw bad_input("{}: law.variables: must have from 1 to {} names, and has {}", list->origin,
                    most_law_variables, list->items.size());
  }
  Meanings words = reserved_names(document, system, definitions);
  std::erase_if(words, [](const auto& word) { return word.second == "a constant"; });
  take(words, {"absorb", "angle", "blowing", "discharge"}, "a key");
  take(words, {"solid", "vorticity", "mach", "shear_rate"}, "a derived field");
  Names variables;
  for (Value item : list->items) {
    if (!item.is(Value::Kind::text))
      throw bad_input("{}: law.variables: expected names in quotes, not {}", item.origin,
                      item.describe_kind());
    item.name = item.text;
    check_name(item, "law.variables", words, {item.name});
    take(words, {item.name}, "another variable");
    take(columns, {item.name + "_total", item.name + "_min", item.name + "_max"},
         "a column of the history");
    variables.push_back(item.name);
  }
  return variables;
}

}  // namespace

Names OwnNames::fields() const {
  Names all = law;
  for (const std::string& gas : gases) all.insert(all.end(), {gas, gas + "_mass"});
  if (swirls) all.emplace_back("w");
  all.insert(all.end(), scalars.begin(), scalars.end());
  return all;
}

OwnNames own_names(const Value& document) {
  OwnNames names{names_of(members_of(document, "define")), {}, {}};
  for (const Value& parameter : members_of(document, "parameters"))
    names.definitions.push_back(parameter.name);
  const auto scalars = members_of(document, "scalars");
  const auto measures = members_of(document, "measure");
  const auto bodies = members_of(document, "bodies");
  const auto gases = members_of(document, "gases");
  const Value* swirl = document.find("equations.swirl");
  names.swirls = swirl != nullptr && swirl->text == "true";
  // A system that is not known is refused later.
  const Value* written = document.find("equations.system");
  const SystemEntry* known =
      written != nullptr ? find_named(system_table(), canonical(written->text)) : nullptr;
  const SystemEntry& system = known != nullptr ? *known : system_entry("advection");
  const bool is_typed = system.has(Feature::typed_law);
  if (scalars.empty() && measures.empty() && bodies.empty() && gases.empty() && !is_typed)
    return names;
  if (gases.size() > max_gases)
    throw bad_input("{}: gases: more than {} of them", gases.back().origin, max_gases);
  const std::size_t room = max_scalars - 2 * gases.size() - (names.swirls ? 1 : 0);
  if (scalars.size() > room)
    throw bad_input("{}: scalars: more than {} of them", scalars.back().origin, room);
  if (measures.size() > most_measures)
    throw bad_input("{}: measure: more than {} of them", measures.back().origin, most_measures);

  Meanings columns = history_columns(system);
  if (is_typed) names.law = law_variables(document, system, names.definitions, columns);
  Meanings words = reserved_names(document, system, names.definitions);
  for (const Value& item : bodies) {
    check_name(item, "bodies", {}, {});
    take(columns, {item.name + "_force_x", item.name + "_force_y"},
         "a body's column of the history");
    take(words, {"solid", "outline"}, "the bodies");
    names.bodies.push_back(item.name);
  }
  if (names.swirls) {
    take(words, {"w"}, "the swirl");
    take(columns, {"angular_momentum", "w_min", "w_max"}, "a column of the history");
  }
  for (const Value& item : gases) {
    const std::string& name = item.name;
    const Names own_columns{name + "_volume", name + "_mass",     name + "_min",
                            name + "_max",    name + "_mass_min", name + "_mass_max"};
    Meanings keys = words;
    take(keys, {"absorb", "angle", "blowing", "stiffness"}, "a key");
    check_name(item, "gases", keys, {name, name + "_mass"});
    check_name(item, "gases", columns, own_columns);
    take(words, {name, name + "_mass"}, "a gas");
    take(columns, own_columns, "a column of the history");
    names.gases.push_back(name);
  }
  for (const Value& item : scalars) {
    const Names own_columns{item.name, item.name + "_min", item.name + "_max"};
    check_name(item, "scalars", words, {item.name});
    check_name(item, "scalars", columns, own_columns);
    take(columns, own_columns, "a scalar's column of the history");
    names.scalars.push_back(item.name);
  }
  for (const Value& item : measures) {
    check_name(item, "measure", columns, {item.name});
    names.measures.push_back(item.name);
  }
  return names;
}

}  // namespace slipline
