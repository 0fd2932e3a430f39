/// What the files that declare keys share.
#pragma once

#include "io/case/binding.hpp"
#include "io/case/own_names.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {

using Keys = std::vector<Key>;

inline When system_is(Names systems) {
  return is("equations.system", std::move(systems));
}

inline When method_is(Names methods) {
  return is("scheme.method", std::move(methods));
}

inline When system_has(Feature feature) {
  return system_is(offering(system_table(), {feature}));
}

/// The conditions under which the system has all of `features`: none, or one.
inline Conditions needing(const Features& features) {
  if (features.empty()) return {};
  return {system_is(offering(system_table(), features))};
}

/// Each name that `names(system)` gives for some system, as a choice that needs those systems.
template <class NamesOf>
std::vector<Choice> by_system(NamesOf names) {
  std::vector<Choice> choices;
  for (const SystemEntry& system : system_table()) {
    for (const std::string& name : names(system)) {
      if (name.empty()) continue;
      Choice* known = find_named(choices, name);
      if (known == nullptr) known = &choices.emplace_back(Choice{name, "", {system_is({})}});
      known->needs.front().values.push_back(system.name);
    }
  }
  return choices;
}

template <class Table>
std::vector<Choice> choices_from(const Table& table) {
  std::vector<Choice> choices;
  for (const auto& entry : table) choices.push_back({entry.name, entry.summary});
  return choices;
}

/// A choice whose default is the first of `choices`, unless one of `defaults` holds.
inline Key choice(std::string path, Store store, std::string summary, std::vector<Choice> choices,
                  Conditions applies = {}, std::vector<Default> defaults = {}) {
  defaults.push_back({choices.front().name});
  return {.path = std::move(path),
          .type = Type::choice,
          .summary = std::move(summary),
          .applies = std::move(applies),
          .defaults = std::move(defaults),
          .choices = std::move(choices),
          .store = std::move(store)};
}

inline Key number(const char* path, Store store, const char* summary, Conditions applies,
                  std::vector<Default> defaults, Bounds bounds, Type type = Type::real) {
  return {path,  type, summary, std::move(applies), std::move(defaults),
          false, {},   bounds,  std::move(store)};
}

/// A switch whose default is `usually`.
inline Key flag(const char* path, Store store, const char* summary, Conditions applies = {},
                bool usually = true) {
  return {
      path, Type::boolean,   summary, std::move(applies), {{usually ? "true" : "false"}}, false, {},
      {},   std::move(store)};
}

/// Sets Key::default_in_words.
inline Key by_default(std::string words, Key key) {
  key.default_in_words = std::move(words);
  return key;
}

/// A name of the case's own takes the place of another system's field.
void put_own_key(Keys& keys, Key key);

Names initial_fields(const SystemEntry& system);
/// An expression for each of the `fields` of each system, named `prefix` + the field.
Keys field_keys(const std::string& prefix, Names (*fields)(const SystemEntry&), const char* summary,
                const Conditions& applies);
/// Adds an expression for each scalar.
Keys with_scalar_keys(Keys keys, const std::string& prefix, const Names& scalars,
                      const char* summary, Conditions applies,
                      const std::vector<Default>& defaults = {});
/// Adds an expression for each variable of a typed law.
Keys with_law_keys(Keys keys, const std::string& prefix, const OwnNames& names, const char* summary,
                   Conditions applies);

inline When swirls() {
  return is("equations.swirl", {"true"});
}

/// Adds an expression for the volume fraction of each gas, and one for the swirl if there is one.
/// `summary` has a {} for the words that name either.
Keys with_gas_and_swirl_keys(Keys keys, const std::string& prefix, const OwnNames& names,
                             const char* summary, const Conditions& applies,
                             const std::vector<Default>& defaults = {});

/// Adds the key of `parameter`, which applies where the key `chooser` has one of the values
/// `owners`. Several systems, or types of side, may declare the same key.
void add_parameter(Keys& keys, const std::string& prefix, const Parameter& parameter,
                   const std::string& chooser, const Names& owners);
Keys joined(std::initializer_list<Keys> groups);

Keys law_keys();
Keys boundary_keys();
Keys body_keys(const OwnNames& names);
Keys make_segment_keys(const OwnNames& names);
Keys scheme_keys();
Keys time_keys();
Keys measure_keys(const OwnNames& names);
Keys output_keys(const OwnNames& names);
Keys catalyst_keys(const OwnNames& names);

}  // namespace slipline
