// The tables `[initial]` and `[exact]`.
#include "io/case/readers.hpp"
#include "physics/laws/temperature.hpp"

namespace slipline {
namespace {

/// The field that T stands for, or nothing if the table has no T, or T alone as an exact field.
std::string replaced_by_temperature(const Settings& settings, const std::string& table) {
  const bool has_density = settings.has(table + ".rho");
  const bool has_pressure = settings.has(table + ".p");
  if (has_density != has_pressure) return has_density ? "p" : "rho";
  if (!has_density && table == "exact") return {};
  throw settings.error(table + ".T", "stands for either rho or p; give two of the three");
}

/// Turns the temperature, which has the place of `replaced` among the fields `names`, into that
/// field.
Completion from_temperature(const Problem& problem, const Names& names,
                            const std::string& replaced) {
  std::vector<std::size_t> places;
  for (const Variable& variable : problem.system->flow().variables())
    places.push_back(position_of(names, variable.primitive));
  return [system = problem.system, places, count = names.size(),
          unknown = replaced == "rho" ? GasRows::mass : GasRows::energy](
             PerAxis<double> /*place*/, double /*t*/, double* values) {
    std::array<double, max_variables> w{};
    for (std::size_t v = 0; v < places.size(); ++v)
      w[v] = places[v] < count ? values[places[v]] : 0;
    give_temperature(*system->gas(), unknown, w[unknown], w.data());
    values[places[unknown]] = w[unknown];
  };
}

}  // namespace

FieldFunctions read_fields(const Settings& settings, const Problem& problem,
                           const std::string& table) {
  const SystemEntry& system = problem.entry;
  const bool has_temperature = system.has(Feature::temperature) && settings.has(table + ".T");
  const std::string replaced = has_temperature ? replaced_by_temperature(settings, table) : "";
  Names names = system.fields;
  if (has_temperature && table == "exact" && names.size() < max_variables) names.emplace_back("T");

  const bool is_whole_state = table == "initial" && !settings.has("initial.file");
  for (const Variable& variable : system.variables) {
    if (is_whole_state && variable.role == Role::coefficient &&
        !contains(names, variable.primitive))
      names.emplace_back(variable.primitive);
  }
  const bool has_level = is_whole_state && system.has(Feature::bed) && settings.has("initial.eta");
  if (has_level && settings.has("initial.h"))
    throw settings.error("initial.eta", "stands for h; give one of the two");

  FieldFunctions fields;
  std::vector<Expression> expressions;
  std::vector<Role> roles;
  for (const std::string& name : names) {
    const std::string path = fmt::format("{}.{}", table,
                                         name == replaced           ? "T"
                                         : has_level && name == "h" ? "eta"
                                                                    : name);
    const auto variable = std::ranges::find(system.variables, name, &Variable::primitive);
    const bool is_variable = variable != system.variables.end();
    const bool follows = is_whole_state && is_variable && variable->is_dependent;
    if (!settings.has(path) && !follows) continue;
    fields.names.push_back(name);
    expressions.push_back(follows ? Expression{"1", path} : settings.expression(path));
    roles.push_back(name == replaced                             ? Role::positive
                    : is_variable && !(has_level && name == "h") ? variable->role
                                                                 : Role::scalar);
  }
  fields.values = compile_points(settings.definitions(), problem.mesh, expressions, roles);
  const auto count = static_cast<int>(fields.names.size());
  if (!replaced.empty())
    fields.values =
        completed(fields.values, count, from_temperature(problem, fields.names, replaced));
  if (has_level)
    fields.values = completed(fields.values, count, problem.physics.depth_from_level());
  if (is_whole_state && problem.physics.complete)
    fields.values = completed(fields.values, count, problem.physics.completion("initial"));
  return fields;
}

}  // namespace slipline
