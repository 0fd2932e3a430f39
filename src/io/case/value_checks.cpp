// Checks one value of the Settings against the type, the bounds and the choices of its key.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "io/case/settings.hpp"
#include "physics/boundaries/types.hpp"

namespace slipline {
namespace {

using Kind = Value::Kind;

/// HH:MM:SS, or Slurm's D-HH:MM:SS, in seconds.
std::optional<double> parse_clock_time(const std::string& text) {
  const Names day_and_time = split(text, '-');
  Names parts = split(day_and_time.back(), ':');
  if (parts.size() != 3 || day_and_time.size() > 2) return std::nullopt;
  parts.insert(parts.begin(), day_and_time.size() == 2 ? day_and_time.front() : "0");
  constexpr std::array<double, 4> units{86400, 3600, 60, 1};
  double seconds = 0;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    double count = 0;
    const char* end = parts[k].data() + parts[k].size();
    const auto [stop, problem] =
        std::from_chars(parts[k].data(), end, count, std::chars_format::fixed);
    if (problem != std::errc() || stop != end || !(k < 2 || count < 60)) return std::nullopt;
    seconds += count * units.at(k);
  }
  return seconds;
}

}  // namespace

void Settings::validate(const Key& key, Value& value) const {
  const auto expect = [&](bool fits) {
    if (fits) return;
    const std::string found = value.is(Kind::array)
                                  ? fmt::format("an array of {}", value.items.size())
                                  : value.describe_kind();
    throw error(value, key.path, fmt::format("expected {}, not {}", describe(key.type), found));
  };
  switch (key.type) {
    case Type::text:
      value.take_as_typed();
      return expect(value.is(Kind::text));
    case Type::boolean:
      return expect(value.is(Kind::boolean));
    case Type::path:
      value.take_as_typed();
      return expect(value.is(Kind::text) && !value.text.empty());
    case Type::paths:
      return expect(
          value.is(Kind::array) &&
          std::ranges::all_of(value.items, [](const Value& item) { return item.is(Kind::text); }));
    case Type::duration:
      if (const std::optional<double> seconds = parse_clock_time(value.text)) {
        value.kind = Kind::real;
        value.real = *seconds;
      }
      if (value.is(Kind::text) && value.text.find(':') != std::string::npos &&
          value.text.find('?') == std::string::npos) {
        throw error(value, key.path,
                    fmt::format("expected {}, not '{}'", describe(key.type), value.text));
      }
      [[fallthrough]];
    case Type::real:
    case Type::integer:
      expect(value.is_number() || value.is(Kind::text));
      return validate_number(key, value, key.type == Type::integer);
    case Type::wall_value:
      if (value.is(Kind::table)) return validate_transfer(key, value);
      [[fallthrough]];
    case Type::expression:
      return expect(value.is_number() || value.is(Kind::text));
    case Type::choice:
      return validate_choice(key, value);
    case Type::choices:
      expect(value.is(Kind::array));
      for (Value& item : value.items) validate_choice(key, item);
      return;
    case Type::expression_pair:
      return expect(value.is(Kind::array) && value.items.size() == 2);
    case Type::expressions:
    case Type::names:  // the readers check the items of these three
    case Type::name_pairs:
      return expect(value.is(Kind::array));
    case Type::real_pair:
    case Type::integer_pair:
      expect(value.items.size() == 2);
      [[fallthrough]];
    case Type::reals:
    case Type::faces:
      expect(value.is(Kind::array) || (key.type == Type::faces && value.is(Kind::text)));
      for (const Value& item : value.items) {
        validate_number(key, item, key.type == Type::integer_pair);
      }
      return;
    case Type::points:
      if (value.is(Kind::text)) return;
      expect(value.is(Kind::array));
      for (const Value& point : value.items) {
        if (!point.is(Kind::array) || point.items.size() != 2)
          throw error(point, key.path, "each point must be a pair [x, y]");
        for (const Value& item : point.items) validate_number(key, item, false);
      }
      return;
    case Type::side:
      return expect(value.is(Kind::text) || !value.items.empty());
  }
}

void Settings::validate_number(const Key& key, const Value& value, bool whole) const {
  const double found = number(value, key.path);
  if (whole && (found != std::floor(found) || std::abs(found) >= 0x1p63)) {
    throw error(value, key.path, fmt::format("expected a whole number, not {}", found));
  }
  if (!key.bounds.admit(found)) {
    throw error(value, key.path, fmt::format("must be {}, not {}", key.bounds.describe(), found));
  }
}

void Settings::validate_transfer(const Key& key, const Value& table) const {
  for (const Value& part : table.items) {
    const std::string path = key.path + "." + part.name;
    if (!contains(transfer_keys, part.name))
      throw error(part, path, "unknown key; the keys here are " + join(transfer_keys));
    if (!part.is_number() && !part.is(Kind::text))
      throw error(part, path, fmt::format("expected an expression, not {}", part.describe_kind()));
  }
  if (table.items.empty() ||
      (table.find("transfer") == nullptr) != (table.find("ambient") == nullptr))
    throw error(table, key.path, "needs flux, or transfer and ambient, or all three");
  if (has("type") && !find_named(boundary_table(), text("type"))->is_wall)
    throw error(table, key.path,
                fmt::format("only a wall gives a flux, and type is {}", text("type")));
}

void Settings::validate_choice(const Key& key, Value& value) const {
  Names usable;
  for (const Choice& choice : key.choices) {
    if (unmet(choice.needs) == nullptr) usable.push_back(choice.name);
  }
  if (!value.is(Kind::text)) {
    throw error(value, key.path,
                fmt::format("expected one of {}, not {}", join(usable), value.describe_kind()));
  }
  const Choice* choice = find_choice(key, value.text);
  if (choice == nullptr) {
    Names spellings = usable;
    for (const Choice& known : key.choices) spellings.push_back(known.alias);
    throw error(value, key.path,
                fmt::format("unknown value '{}'{} (one of: {})", value.text,
                            suggestion(value.text, spellings), join(usable)));
  }
  if (const When* condition = unmet(choice->needs)) {
    throw error(value, key.path,
                fmt::format("'{}' is not supported unless {}", choice->name, explain(*condition)));
  }
  value.text = choice->name;
}

}  // namespace slipline
