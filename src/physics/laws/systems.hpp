/// From `equations.system` to row functions. A SystemEntry makes a System from the case's
/// Equations, and `with_scalars` appends the case's scalars to that System. The solvers see only
/// the System.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <slipline/detail/system.hpp>
#include "mesh/mesh.hpp"
#include "physics/declarations.hpp"

namespace slipline {

struct TypedLaw;

/// The constants of an ideal or a stiffened gas.
struct Material {
  std::string name;
  double gamma;
  double gas_constant;
  double stiffness;
};

/// What the `[equations]` table says of the law itself. The terms read the rest.
struct Equations {
  std::string system;
  std::map<std::string, double> parameters;  ///< of the system, by name
  std::vector<Material> gases;               ///< besides the one of the parameters
  std::shared_ptr<const TypedLaw> law;       ///< of the system `law`
  std::string varying_sound_speed;           ///< its expression, or nothing if it is uniform
  Geometry geometry = Geometry::planar;
  PerAxis<double> velocity{0, 0};  ///< of `advection`, if constant

  double parameter(const std::string& name) const { return parameters.at(name); }
};

/// Which solver a system needs.
enum class Family { conservation_law, projection, vorticity };

struct SystemEntry {
  std::string name;
  std::string summary;
  Family family;
  std::vector<Variable> variables;   ///< the variables of `[initial]`
  std::vector<std::string> fields;   ///< of a snapshot, by default
  std::vector<std::string> derived;  ///< further fields that a snapshot can hold
  std::vector<std::string> sources;  ///< the keys of `[source]`, one for each conserved variable
  /// The law of the variables that are advanced in time.
  std::function<std::shared_ptr<const System>(const Equations&)> make;
  Features offers;
  std::vector<Parameter> parameters{};
  /// The field T, as an expression in rho and p, for a system that offers a temperature.
  std::function<std::string(const Equations&)> temperature{};
  Advice advice{};
  /// Whether released programs and cases may have used its names for their own, which then win.
  bool gives_way = false;
  /// As an expression in the fields, or nothing. Without it, only a run can give `mach`.
  std::function<std::string(const Equations&)> sound_speed{};

  /// The system at the defaults of its parameters, or at 1 where a default is no plain number.
  std::shared_ptr<const System> example() const;

  bool has(Feature feature) const { return offers.contains(feature); }

  std::vector<std::string> all_fields() const {
    std::vector<std::string> names = fields;
    names.insert(names.end(), derived.begin(), derived.end());
    return names;
  }

  /// This entry with the materials and the scalars of `carrying`, which must outlive the result.
  SystemEntry with_variables_of(const System& carrying) const;
};

/// The values of `equations.system`.
const std::vector<SystemEntry>& system_table();

/// What every conservation law has, a user's own too.
SystemEntry law_entry(const std::string& name, const std::string& summary,
                      const std::vector<Variable>& variables,
                      const decltype(SystemEntry::make)& make);

/// Changes whenever that table does.
std::size_t system_table_edition();

/// Adds a user's conservation law to the table, in the place of any entry of that name.
void add_system_entry(const std::string& name, const std::string& summary,
                      const std::shared_ptr<const System>& system);

/// The entry for a name that is in the table.
const SystemEntry& system_entry(std::string_view name);

/// The names of the primitive variables.
std::vector<std::string> field_names(const std::vector<Variable>& variables);

}  // namespace slipline
