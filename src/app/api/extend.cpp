#include <slipline/extend.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "numerics/methods/limiters.hpp"
#include "physics/laws/systems.hpp"

namespace slipline::detail {
namespace {

/// Choices are matched in lower case, and variables become keys and datasets.
void check_name(const std::string& name, const Names& taken) {
  if (name.empty() ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") < name.size()) {
    throw bad_input("cannot register '{}': use lower-case letters, digits and _", name);
  }
  if (contains(taken, name)) throw bad_input("cannot register '{}': the name is taken", name);
}

void check_width(const std::string& name, int width) {
  if (width == lanes) return;
  throw bad_input(
      "cannot register '{}': it was compiled for {} doubles a batch and the library for {}; use "
      "the library's -march",
      name, width, lanes);
}

}  // namespace

void add_system(const std::string& name, const std::string& summary,
                const std::shared_ptr<const System>& system, int width) {
  check_width(name, width);
  const SystemEntry* known = find_named(system_table(), name);
  check_name(name, known != nullptr && !known->gives_way ? Names{name} : Names{});
  Names taken{"file", "sampling", "riemann", "type", "where", "schlieren", "vorticity"};
  for (const std::string& field : field_names(system->variables())) {
    check_name(field, taken);
    taken.push_back(field);
  }
  for (const Variable& variable : system->variables()) {
    if (variable.role == Role::depth ||
        (variable.role == Role::liquid_pressure && system->gas() == nullptr))
      throw bad_input(
          "cannot register '{}': the role of {} is only for the library's own laws; give it "
          "Role::positive",
          name, variable.primitive);
  }
  add_system_entry(name, summary, system);
}

void add_limiter(const std::string& name, const std::string& summary,
                 const std::function<std::unique_ptr<RowLimiter>(Slopes)>& make, int width) {
  check_width(name, width);
  check_name(name, names_of(limiter_table()));
  add_limiter_entry({name, summary, [make](const LimiterOptions& o) { return make(o.slopes); }});
}

}  // namespace slipline::detail
