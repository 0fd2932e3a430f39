#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace slipline {

using Names = std::vector<std::string>;

bool contains(const Names& names, std::string_view name);
/// The size of `names` if `name` is not among them.
std::size_t position_of(const Names& names, std::string_view name);
/// As "a, b and c".
std::string list_in_words(const Names& names, std::string_view conjunction = "and");
std::string join(const Names& names, std::string_view separator = ", ");
Names split(std::string_view text, char separator);
std::string_view trim(std::string_view text);

/// The spelling in which names of choices are compared: lower case, with `_` for `-` and space.
std::string canonical(std::string_view name);

/// "; did you mean ...?" with the candidate nearest to `word`, or nothing if none is near.
std::string suggestion(std::string_view word, const Names& candidates);

/// A size in binary units, such as "1.5 GiB".
std::string format_bytes(double bytes);

/// The `name` of each of `entries`.
template <class Entries>
Names names_of(const Entries& entries) {
  Names names;
  for (const auto& entry : entries) names.emplace_back(entry.name);
  return names;
}

/// The entry called `name`, or null.
template <class Entries>
auto find_named(Entries& entries, std::string_view name) -> decltype(&*entries.begin()) {
  for (auto& entry : entries) {
    if (entry.name == name) return &entry;
  }
  return nullptr;
}

/// The entry called `name`, which must be there.
template <class Entries>
const auto& entry_named(const Entries& entries, std::string_view name) {
  const auto* entry = find_named(entries, name);
  if (entry == nullptr) throw std::invalid_argument("nothing is called " + std::string(name));
  return *entry;
}

}  // namespace slipline
