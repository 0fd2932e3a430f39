#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "rows/system.hpp"

namespace slipline {

/// The `[equations]` table of a case.
struct Equations {
  std::string system;
  double gamma = 1.4;
};

struct SystemEntry {
  std::string name;
  std::string summary;
  std::vector<Variable> variables;
  /// Fields that a snapshot can hold besides the primitive variables.
  std::vector<std::string> derived;
  std::function<std::shared_ptr<const System>(const Equations&)> make;
};

/// The values of `equations.system`.
const std::vector<SystemEntry>& system_table();

/// The entry for a name that is in the table.
const SystemEntry& system_entry(std::string_view name);

/// The names of the primitive variables.
std::vector<std::string> field_names(const std::vector<Variable>& variables);

}  // namespace slipline
