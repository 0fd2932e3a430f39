#include "io/case/reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/case/keys.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {
namespace {

/// The keys of the case, with those of a segment after the sides.
std::vector<Key> all_keys() {
  const OwnNames names{{}, {"NAME"}, {"NAME"}, {"NAME"}, {"GAS"}, true, {"VARIABLE"}};
  std::vector<Key> keys = case_keys(names);
  auto at = std::ranges::find(keys, "boundary.top", &Key::path);
  for (Key key : segment_keys(names)) {
    key.path = "boundary.SIDE." + key.path;
    at = keys.insert(at + 1, key);
  }
  return keys;
}

std::string describe(const Conditions& conditions) {
  Names parts;
  for (const When& condition : conditions) parts.push_back(condition.describe());
  return join(parts, ", and ");
}

bool names_systems(const When& condition) {
  return condition.path == "equations.system" && condition.test == When::Test::is;
}

/// The values of `equations.system` for which a key can apply.
Names systems_of(const Key& key) {
  const auto found = std::ranges::find_if(key.applies, names_systems);
  return found != key.applies.end() ? found->values : names_of(system_table());
}

/// Whether a condition of `key` tells the reader nothing: it names every system, or it rules out a
/// key or a table that only other systems have.
bool goes_without_saying(const When& condition, const Key& key, const std::vector<Key>& keys) {
  if (names_systems(condition)) return condition.values.size() == system_table().size();
  if (condition.test != When::Test::absent) return false;
  const Names systems = systems_of(key);
  return std::ranges::none_of(keys, [&](const Key& other) {
    return (other.path == condition.path || other.path.starts_with(condition.path + ".")) &&
           std::ranges::any_of(systems_of(other),
                               [&](const std::string& name) { return contains(systems, name); });
  });
}

std::string describe_use(const Key& key, const std::vector<Key>& keys) {
  Conditions telling = key.applies;
  std::erase_if(telling, [&](const When& each) { return goes_without_saying(each, key, keys); });
  return describe(telling);
}

/// As "1 if a, or if b; else 2".
std::string describe_default(const Key& key) {
  if (!key.default_in_words.empty()) return key.default_in_words;
  const auto is_implied = [&](const When& condition) {
    return std::ranges::count(key.applies, condition.describe(), &When::describe) > 0;
  };
  std::string text;
  const std::string* latest = nullptr;
  for (const Default& option : key.defaults) {
    if (std::ranges::all_of(option.when, is_implied))
      return text.empty() ? option.value : text + "; else " + option.value;
    text += latest == nullptr         ? option.value
            : *latest == option.value ? ", or"
                                      : "; " + option.value;
    text += " if " + describe(option.when);
    latest = &option.value;
  }
  if (key.required) return text.empty() ? "required" : text + "; else required";
  return text.empty() ? "none" : text;
}

/// For a terminal: a Markdown link becomes its text, in quotes.
std::string without_link(std::string text) {
  const std::size_t middle = text.find("](");
  if (middle == std::string::npos) return text;
  text[text.rfind('[', middle)] = '"';
  return text.replace(middle, text.find(')', middle) + 1 - middle, 1, '"');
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
  if (!choice.needs.empty()) text += "; only if " + describe(choice.needs);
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
  std::string text =
      "  define.NAME\n      a named expression\n"
      "  parameters.NAME\n      a named number, which may be changed in mid-run\n";
  const std::vector<Key> keys = all_keys();
  for (const Key& key : keys) {
    text += fmt::format("  {}  (default: {})\n      {}\n      {}\n", key.path,
                        without_link(describe_default(key)), key.summary, describe_values(key));
    const std::string use = describe_use(key, keys);
    if (!use.empty()) text += fmt::format("      if {}\n", use);
  }
  return text;
}

std::string markdown_keys() {
  std::string text =
      "# Keys of the case file\n\n"
      "Written by `slipline list reference`. [The case file](case-file.md) explains how they work "
      "together.\n"
      "`NAME`, `GAS` and `VARIABLE` stand for names that you choose, and `SIDE` for any key of "
      "`boundary`. A "
      "key whose "
      "default is \"none\" may be left out.\n";
  std::string choices;
  std::string table = "?";
  const std::vector<Key> keys = all_keys();
  for (const Key& key : keys) {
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
                        describe_default(key), describe_use(key, keys));
    if (key.type != Type::choice) continue;
    choices += fmt::format("\n| `{}` | meaning |\n| --- | --- |\n", name);
    for (const Choice& choice : key.choices) {
      choices += fmt::format("| `{}` | {} |\n", choice.name, describe(choice));
    }
  }
  return text + choices +
         "\n## `define`\n\nEach key names an [expression](case-file.md#expressions) for others to "
         "use.\n\n## `parameters`\n\nEach key names a number for expressions to use. A program or "
         "an "
         "in-situ script may change it in mid-run.\n";
}

}  // namespace slipline
