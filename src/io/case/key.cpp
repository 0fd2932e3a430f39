#include "io/case/key.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace slipline {

std::string When::describe() const {
  if (values.empty()) return path + (test == Test::given ? " is given" : " is not given");
  const std::string others = join({values.begin(), values.end() - 1});
  return fmt::format("{} is {}{}{}", path, test == Test::is ? "" : "not ",
                     others.empty() ? "" : others + " or ", values.back());
}

bool Bounds::admit(double value) const {
  return (lowest_excluded ? value > lowest : value >= lowest) &&
         (highest_excluded ? value < highest : value <= highest);
}

std::string Bounds::describe() const {
  Names parts;
  if (std::isfinite(lowest)) {
    parts.push_back(fmt::format("{} {}", lowest_excluded ? "above" : "at least", lowest));
  }
  if (std::isfinite(highest)) {
    parts.push_back(fmt::format("{} {}", highest_excluded ? "below" : "at most", highest));
  }
  return join(parts, " and ");
}

const Choice* find_choice(const Key& key, std::string_view typed) {
  if (const Choice* exact = find_named(key.choices, typed)) return exact;
  const std::string name = canonical(typed);
  const auto found = std::ranges::find_if(key.choices, [&](const Choice& choice) {
    return canonical(choice.name) == name || (!name.empty() && choice.alias == name);
  });
  return found == key.choices.end() ? nullptr : &*found;
}

const char* describe(Type type) {
  switch (type) {
    case Type::text:
      return "a string";
    case Type::boolean:
      return "true or false";
    case Type::path:
      return "a path";
    case Type::paths:
      return "an array of paths";
    case Type::duration:
      return "seconds or \"HH:MM:SS\"";
    case Type::real:
      return "a number";
    case Type::integer:
      return "a whole number";
    case Type::expression:
      return "an expression";
    case Type::choice:
      return "a name";
    case Type::choices:
      return "an array of names";
    case Type::reals:
      return "an array of numbers";
    case Type::real_pair:
      return "an array of two numbers";
    case Type::expression_pair:
      return "an array of two expressions";
    case Type::integer_pair:
      return "an array of two whole numbers";
    case Type::faces:
      return "an array of numbers or a path";
    case Type::points:
      return "an array of points [x, y], or a path";
    case Type::side:
      return "a type, a segment or an array of segments";
  }
  return "";
}

}  // namespace slipline
