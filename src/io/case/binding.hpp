/// Binds a key to its typed field, so that its path is written once, where it is declared.
#pragma once

#include <type_traits>

#include "io/case/problem.hpp"
#include "io/case/settings.hpp"

namespace slipline {

/// The values of an enumeration must be in the order of the key's choices.
template <class Target>
void assign(const Settings& settings, const Key& key, Target& field) {
  if constexpr (requires { field.has_value(); }) {
    assign(settings, key, field.emplace());
  } else if constexpr (std::is_same_v<Target, bool>) {
    field = settings.text(key.path) == "true";
  } else if constexpr (std::is_enum_v<Target>) {
    field =
        static_cast<Target>(find_named(key.choices, settings.text(key.path)) - key.choices.data());
  } else if constexpr (std::is_integral_v<Target>) {
    field = settings.integer(key.path);
  } else if constexpr (std::is_floating_point_v<Target>) {
    field = settings.real(key.path);
  } else if constexpr (requires { field.x; }) {
    const std::vector<double> pair = settings.reals(key.path);
    field = {static_cast<decltype(field.x)>(pair[0]), static_cast<decltype(field.y)>(pair[1])};
  } else {
    field = settings.text(key.path);
  }
}

/// The field that `members` lead to, as in `into(&Problem::time, &TimeOptions::end)`.
template <class... Members>
Store into(Members... members) {
  return [members...](const Settings& settings, const Key& key, Problem& problem) {
    assign(settings, key, (problem.*....*members));
  };
}

}  // namespace slipline
