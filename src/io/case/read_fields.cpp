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

}  // namespace

FieldFunctions read_fields(const Settings& settings, const Problem& problem,
                           const std::string& table) {
  const SystemEntry& system = problem.entry;
  const bool has_temperature = system.has(Feature::temperature) && settings.has(table + ".T");
  const std::string replaced = has_temperature ? replaced_by_temperature(settings, table) : "";
  Names names = system.fields;
  if (has_temperature && table == "exact" && names.size() < max_variables) names.emplace_back("T");

  FieldFunctions fields;
  std::vector<Expression> expressions;
  std::vector<Role> roles;
  for (const std::string& name : names) {
    const std::string path = fmt::format("{}.{}", table, name == replaced ? "T" : name);
    if (!settings.has(path)) continue;
    fields.names.push_back(name);
    expressions.push_back(settings.expression(path));
    const auto variable = std::ranges::find(system.variables, name, &Variable::primitive);
    roles.push_back(variable != system.variables.end() ? variable->role : Role::scalar);
  }
  fields.values = compile_points(settings.definitions(), problem.mesh, expressions, roles);
  if (replaced.empty()) return fields;

  const auto complete = [gas = problem.system, is_density = replaced == "rho",
                         p = position_of(fields.names, "p")](PerAxis<double> /*place*/,
                                                             double /*t*/, double* values) {
    std::array<double, 4> w{values[0], 0, 0, values[p]};
    const int unknown = is_density ? GasRows::mass : GasRows::energy;
    give_temperature(*gas->gas(), unknown, w[unknown], w.data());
    values[is_density ? 0 : p] = w[unknown];
  };
  fields.values = completed(fields.values, static_cast<int>(fields.names.size()), complete);
  return fields;
}

}  // namespace slipline
