#include "io/case/key_groups.hpp"

#include <array>

namespace slipline {

void put_own_key(Keys& keys, Key key) {
  std::erase_if(keys, [&](const Key& other) { return other.path == key.path; });
  keys.push_back(std::move(key));
}

Names initial_fields(const SystemEntry& system) {
  return field_names(system.variables);
}

Keys field_keys(const std::string& prefix, Names (*fields)(const SystemEntry&), const char* summary,
                const Conditions& applies) {
  Keys keys;
  for (Choice& field : by_system(fields)) {
    field.needs.insert(field.needs.end(), applies.begin(), applies.end());
    keys.push_back({prefix + field.name, Type::expression, summary, field.needs});
  }
  return keys;
}

Keys with_scalar_keys(Keys keys, const std::string& prefix, const Names& scalars,
                      const char* summary, Conditions applies,
                      const std::vector<Default>& defaults) {
  applies.insert(applies.begin(), system_has(Feature::scalars));
  for (const std::string& name : scalars) {
    put_own_key(keys, {prefix + name, Type::expression, summary, applies, defaults});
  }
  return keys;
}

Keys with_law_keys(Keys keys, const std::string& prefix, const OwnNames& names, const char* summary,
                   Conditions applies) {
  applies.insert(applies.begin(), system_has(Feature::typed_law));
  for (const std::string& name : names.law)
    put_own_key(keys, {prefix + name, Type::expression, summary, applies});
  return keys;
}

Keys with_gas_and_swirl_keys(Keys keys, const std::string& prefix, const OwnNames& names,
                             const char* summary, const Conditions& applies,
                             const std::vector<Default>& defaults) {
  const auto add = [&](const std::string& name, const char* meaning, const When& condition) {
    put_own_key(keys, {prefix + name, Type::expression, fmt::format(fmt::runtime(summary), meaning),
                       applies, defaults});
    keys.back().applies.insert(keys.back().applies.begin(), condition);
  };
  for (const std::string& name : names.gases)
    add(name, "the volume fraction of the gas", system_has(Feature::materials));
  if (names.swirls) add("w", "the velocity round the axis", swirls());
  return keys;
}

void add_parameter(Keys& keys, const std::string& prefix, const Parameter& parameter,
                   const std::string& chooser, const Names& owners) {
  const auto known = std::ranges::find(keys, prefix + parameter.name, &Key::path);
  if (known != keys.end()) {
    std::ranges::copy(owners, std::back_inserter(known->applies.front().values));
    return;
  }
  constexpr std::array types{Type::real, Type::expression, Type::expression_pair,
                             Type::boolean};  // as in Kind
  Key& key = keys.emplace_back(Key{.path = prefix + parameter.name,
                                   .type = types.at(static_cast<std::size_t>(parameter.kind)),
                                   .summary = parameter.summary,
                                   .applies = {is(chooser, owners)},
                                   .required = parameter.required,
                                   .bounds = parameter.bounds,
                                   .default_in_words = parameter.default_in_words});
  if (!parameter.fallback.empty()) key.defaults = {{parameter.fallback}};
  if (!parameter.excluded_by.empty()) key.applies.push_back(absent(parameter.excluded_by));
}

Keys joined(std::initializer_list<Keys> groups) {
  Keys keys;
  for (const Keys& group : groups) keys.insert(keys.end(), group.begin(), group.end());
  return keys;
}

}  // namespace slipline
