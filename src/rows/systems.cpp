#include "rows/systems.hpp"

#include <slipline/equations/euler.hpp>

#include "core/text.hpp"
#include "rows/system_of.hpp"

namespace slipline {
namespace {

/// `law(equations)` builds the pointwise law.
template <class MakeLaw>
SystemEntry conservation_law(const char* name, const char* summary, Names derived, MakeLaw law) {
  using Law = std::invoke_result_t<MakeLaw, const Equations&>;
  return {name,
          summary,
          {Law::variables.begin(), Law::variables.end()},
          std::move(derived),
          [law](const Equations& e) { return std::make_shared<SystemOf<Law>>(law(e)); }};
}

}  // namespace

const std::vector<SystemEntry>& system_table() {
  static const std::vector<SystemEntry> table{
      conservation_law("euler", "compressible flow of an ideal gas",
                       {"vorticity", "mach", "schlieren"},
                       [](const Equations& e) { return Euler(e.gamma); }),
  };
  return table;
}

const SystemEntry& system_entry(std::string_view name) {
  const SystemEntry* entry = find_named(system_table(), name);
  if (entry == nullptr) throw std::invalid_argument("no system called " + std::string(name));
  return *entry;
}

Names field_names(const std::vector<Variable>& variables) {
  Names names;
  for (const Variable& variable : variables) names.emplace_back(variable.primitive);
  return names;
}

}  // namespace slipline
