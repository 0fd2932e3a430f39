#include "io/case/value.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace slipline {
namespace {

using Kind = Value::Kind;

/// Deeper than any case file, and shallow enough for the recursion here.
constexpr std::size_t deepest_nesting = 16;

template <class Origin>
Value convert(const toml::node& node, const Origin& origin, std::size_t depth = 0) {
  Value value;
  value.origin = origin(node.source());
  if (depth > deepest_nesting) {
    throw bad_input("{}: nested more than {} deep", value.origin, deepest_nesting);
  }
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<toml::source_position, Value>> members;
    for (const auto& [key, member] : *table) {
      members.emplace_back(key.source().begin, convert(member, origin, depth + 1));
      members.back().second.name = key.str();
    }
    std::ranges::stable_sort(members, [](auto& a, auto& b) { return a.first < b.first; });
    for (auto& member : members) value.items.push_back(std::move(member.second));
  } else if (const auto* array = node.as_array()) {
    value.kind = Kind::array;
    for (const toml::node& item : *array) value.items.push_back(convert(item, origin, depth + 1));
  } else if (const auto* text = node.as_string()) {
    value.kind = Kind::text;
    value.text = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = Kind::boolean;
    value.text = flag->get() ? "true" : "false";
  } else if (const auto* integer = node.as_integer()) {
    value.kind = Kind::integer;
    value.integer = integer->get();
    value.real = static_cast<double>(value.integer);
  } else if (const auto* real = node.as_floating_point()) {
    value.kind = Kind::real;
    value.real = real->get();
  } else {  // a date or a time: wall_limit = 01:30:00
    std::ostringstream written;
    written << toml::node_view(node);
    value.kind = Kind::text;
    value.text = written.str();
  }
  return value;
}

/// The parser recurses once for each part of a dotted key, with no limit of its own.
void refuse_endless_keys(std::string_view text, const std::string& file) {
  int line = 1;
  int dots = 0;
  for (const char c : text) {
    if (c == '\n') ++line;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '.' && ++dots > 2000) {
      throw bad_input("{}:{}: nested more than {} deep", file, line, deepest_nesting);
    }
  }
}

/// The likely cause of a syntax error on this line.
std::string hint(std::string_view line) {
  const std::string_view code = line.substr(0, line.find('#'));
  for (const char* quote : {"\u201c", "\u201d", "\u2018", "\u2019"}) {
    if (code.find(quote) != std::string_view::npos) {
      return "; it has curly quotes, and TOML needs straight ones (\")";
    }
  }
  const std::size_t equals = code.find('=');
  if (equals == std::string_view::npos || code.find_first_of("\"'") != std::string_view::npos) {
    return {};
  }
  const std::string_view value = trim(code.substr(equals + 1));
  if (value.find(',') != std::string_view::npos &&
      value.find_first_not_of("0123456789,+-eE") == std::string_view::npos) {
    return "; a decimal comma must be a point, and a list needs [brackets]";
  }
  if (value.find_first_not_of("0123456789.+-eE[], ") == std::string_view::npos) {
    return value.find('.') == std::string_view::npos
               ? ""
               : "; a number needs digits on both sides of its point";
  }
  return "; words and expressions go in quotes";
}

}  // namespace

Value Value::of(double number) {
  Value value;
  value.kind = Kind::real;
  value.real = number;
  return value;
}

Value Value::of(std::string text) {
  Value value;
  value.kind = Kind::text;
  value.text = std::move(text);
  return value;
}

const char* Value::describe_kind() const {
  constexpr std::array names{"a boolean", "a number", "a number",
                             "a string",  "an array", "a table"};
  return names.at(static_cast<std::size_t>(kind));
}

void Value::take_as_typed() {
  if (typed.empty()) return;
  kind = Kind::text;
  text = typed;
  items.clear();
}

const Value* Value::find(std::string_view path) const {
  const Value* value = this;
  for (const std::string& key : split(path, '.')) {
    value = value->is(Kind::table) ? find_named(value->items, key) : nullptr;
    if (value == nullptr) break;
  }
  return value;
}

void Value::erase(std::string_view path) {
  const std::size_t dot = path.find('.');
  if (dot == std::string_view::npos) {
    std::erase_if(items, [&](const Value& item) { return item.name == path; });
  } else if (Value* table = find_named(items, path.substr(0, dot))) {
    table->erase(path.substr(dot + 1));
  }
}

Value parse_toml(std::string_view text, const std::string& file) {
  const auto origin = [&](const toml::source_region& where) {
    return fmt::format("{}:{}", file, where.begin.line);
  };
  refuse_endless_keys(text, file);
  try {
    Value document = convert(toml::parse(text), origin);
    document.origin = file;
    return document;
  } catch (const toml::parse_error& error) {
    const Names lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw bad_input("{}: not valid TOML: {}{}", origin(error.source()), error.description(),
                    hint(lines[line - 1]));
  }
}

Value parse_loose_value(std::string_view text, const std::string& origin) {
  text = trim(text);
  refuse_endless_keys(text, origin);
  try {
    const toml::table document = toml::parse(fmt::format("value = {}", text));
    if (document.size() == 1 && text.find('#') == std::string_view::npos) {
      return convert(*document.get("value"), [&](const auto& /*where*/) { return origin; });
    }
  } catch (const toml::parse_error&) {
    // A shell has usually taken the quotes away.
  }
  Value value = Value::of(std::string(text));
  if (text.starts_with('[') && text.ends_with(']') && text.find('[', 1) == std::string::npos) {
    value.kind = Kind::array;
    for (const std::string& item : split(text.substr(1, text.size() - 2), ',')) {
      value.items.push_back(parse_loose_value(item, origin));
    }
  }
  value.origin = origin;
  return value;
}

void apply_override(Value& document, std::string_view assignment) {
  const std::string origin(override_origin);
  const std::size_t equals = assignment.find('=');
  const Names path = split(trim(assignment.substr(0, equals)), '.');
  if (equals == std::string_view::npos || contains(path, "") || path.size() > deepest_nesting) {
    throw bad_input("--set {}: expected KEY=VALUE, as in --set grid.x.cells=960", assignment);
  }
  Value* value = &document;
  for (const std::string& key : path) {
    if (!value->is(Kind::table)) {
      throw bad_input("--set {}: '{}' is {}, not a table", assignment, value->name,
                      value->describe_kind());
    }
    Value* member = find_named(value->items, key);
    if (member == nullptr) {
      member = &value->items.emplace_back();
      member->name = key;
      member->origin = origin;
    }
    value = member;
  }
  const std::string_view typed = trim(assignment.substr(equals + 1));
  *value = parse_loose_value(typed, origin);
  if (!typed.starts_with('"') && !typed.starts_with('\'')) value->typed = typed;
  value->name = path.back();
}

std::string to_toml(const Value& value) {
  Names items;
  for (const Value& item : value.items) {
    items.push_back((value.is(Kind::table) ? item.name + " = " : "") + to_toml(item));
  }
  switch (value.kind) {
    case Kind::boolean:
      return value.text;
    case Kind::integer:
      return fmt::format("{}", value.integer);
    case Kind::real:
      return fmt::format("{}", value.real);
    case Kind::array:
      return fmt::format("[{}]", join(items));
    case Kind::table:
      return fmt::format("{{ {} }}", join(items));
    case Kind::text:
      break;
  }
  std::ostringstream quoted;
  quoted << toml::toml_formatter(toml::value<std::string>(value.text),
                                 toml::format_flags::allow_unicode_strings);
  return quoted.str();
}

}  // namespace slipline
