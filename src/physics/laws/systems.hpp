/// From names in a case to row functions. The templates of include/slipline are compiled here for
/// each built-in law and limiter, and listed in two tables that a user's own can join.
///
/// `equations.system` picks a SystemEntry, which makes a System from the Equations, and
/// `with_scalars` appends the case's scalars to that. `scheme.limiter` picks a RowLimiter in the
/// same way (limiters.hpp). The solvers see only those two interfaces. A RowRing keeps the last few
/// rows that a method has worked out.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <slipline/detail/system.hpp>

namespace slipline {

enum class Geometry { planar, axisymmetric };

/// The `[equations]` table of a case.
struct Equations {
  std::string system;
  double gamma = 1.4;
  double gas_constant = 1;
  double sound_speed = 1;
  double prandtl = 0.72;
  Geometry geometry = Geometry::planar;
  PerAxis<double> velocity{0, 0};
  PerAxis<double> gravity{0, 0};
  double dynamic_viscosity = 0;
  double viscosity = 0;  ///< as the three before, 0 if it varies
};

/// Which solver a system needs.
enum class Family { conservation_law, projection, vorticity };

struct SystemEntry {
  std::string name;
  std::string summary;
  Family family;
  std::vector<Variable> variables;   ///< those of `[initial]`
  std::vector<std::string> fields;   ///< of a snapshot, by default
  std::vector<std::string> derived;  ///< further fields that a snapshot can hold
  std::vector<std::string> sources;  ///< the keys of `[source]`, one for each conserved variable
  /// The law of the variables that are advanced in time.
  std::function<std::shared_ptr<const System>(const Equations&)> make;

  std::vector<std::string> all_fields() const {
    std::vector<std::string> names = fields;
    names.insert(names.end(), derived.begin(), derived.end());
    return names;
  }

  /// The same, with the scalars of `carrying`, which must outlive it.
  SystemEntry with_scalars_of(const System& carrying) const;
};

/// The values of `equations.system`.
const std::vector<SystemEntry>& system_table();

/// Adds a user's conservation law to the table.
void add_system_entry(const std::string& name, const std::string& summary,
                      const std::shared_ptr<const System>& system);

/// The entry for a name that is in the table.
const SystemEntry& system_entry(std::string_view name);

/// The names of the primitive variables.
std::vector<std::string> field_names(const std::vector<Variable>& variables);

}  // namespace slipline
