#include "case/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "case/keys.hpp"

namespace slipline {
namespace {

/// The keys of the case, with those of a segment after the sides.
std::vector<Key> all_keys() {
  std::vector<Key> keys = case_keys({{}, {"NAME"}, {"NAME"}, {"NAME"}});
  auto at = std::ranges::find(keys, "boundary.top", &Key::path);
  for (Key key : segment_keys({"NAME"})) {
    key.path = "boundary.SIDE." + key.path;
    at = keys.insert(at + 1, key);
  }
  return keys;
}

std::string describe(const Conditions& conditions) {
  Names parts;
  for (const When& condition : conditions) parts.push_back(condition.describe());
  return join(parts, " and ");
}

std::string describe_default(const Key& key) {
  Names parts;
  bool covered = false;  // whether a default holds wherever the key applies
  for (const Default& option : key.defaults) {
    const bool always = option.when.empty() || describe({option.when}) == describe(key.applies);
    parts.push_back(always ? option.value : option.value + " if " + describe(option.when));
    covered = covered || always;
  }
  if (key.required && !covered) parts.emplace_back(parts.empty() ? "required" : "else required");
  return parts.empty() ? "none" : join(parts, "; ");
}

std::string describe_values(const Key& key) {
  if (!key.choices.empty()) {
    return (key.type == Type::choices ? "any of " : "one of ") + join(names_of(key.choices));
  }
  const std::string bounds = key.bounds.describe();
  return describe(key.type) + (bounds.empty() ? "" : ", " + bounds);
}

std::string describe(const Choice& choice) {
  std::string text = choice.summary;
  if (!choice.alias.empty()) text += fmt::format(" (also '{}')", choice.alias);
  if (!choice.needs.empty()) text += "; if " + describe(choice.needs);
  return text;
}

}  // namespace

std::string list_choices(std::string_view path) {
  const std::vector<Key> keys = all_keys();
  std::string text;
  for (const Choice& choice : std::ranges::find(keys, path, &Key::path)->choices) {
    text += fmt::format("  {:<24}{}\n", choice.name, describe(choice));
  }
  return text;
}

std::string list_keys() {
  std::string text = "  define.NAME\n      a named expression\n";
  for (const Key& key : all_keys()) {
    text += fmt::format("  {}  (default: {})\n      {}\n      {}\n", key.path,
                        describe_default(key), key.summary, describe_values(key));
    if (!key.applies.empty()) text += fmt::format("      if {}\n", describe(key.applies));
  }
  return text;
}

std::string markdown_keys() {
  std::string text =
      "# Keys of the case file\n\n"
      "Written by `slipline list reference`. [The case file](case-file.md) explains how they work "
      "together.\n";
  std::string choices;
  std::string table = "?";
  for (const Key& key : all_keys()) {
    if (key.path.starts_with("grid.y.")) continue;
    const std::size_t dot = key.path.rfind('.');
    const std::string here = key.path.substr(0, dot == std::string::npos ? 0 : dot);
    if (here != table) {
      table = here;
      const std::string heading = table == "grid.x" ? "`grid.x`, and likewise `grid.y`"
                                  : table.empty()   ? "Top level"
                                                    : "`" + table + "`";
      text += std::exchange(choices, {});
      text += fmt::format(
          "\n## {}\n\n| key | meaning | value | default | applies if |\n"
          "| --- | --- | --- | --- | --- |\n",
          heading);
    }
    const std::string name = key.path.substr(dot + 1);
    text += fmt::format("| `{}` | {} | {} | {} | {} |\n", name, key.summary, describe_values(key),
                        describe_default(key), describe(key.applies));
    if (key.type != Type::choice) continue;
    choices += fmt::format("\n| `{}` | meaning |\n| --- | --- |\n", name);
    for (const Choice& choice : key.choices) {
      choices += fmt::format("| `{}` | {} |\n", choice.name, describe(choice));
    }
  }
  return text + choices +
         "\n## `define`\n\nEach key names an [expression](case-file.md#expressions) for others to "
         "use.\n";
}

}  // namespace slipline
