#include "io/case/key.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace slipline {

std::string When::describe() const {
  if (values.empty()) return path + (test == Test::given ? " is given" : " is not given");
  return fmt::format("{} is {}{}", path, test == Test::is ? "" : "not ",
                     list_in_words(values, "or"));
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
    case Type::wall_value:
      return "an expression, or a table of flux, transfer and ambient";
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
    case Type::expressions:
      return "an array of expressions";
    case Type::names:
      return "an array of names";
    case Type::name_pairs:
      return "an array of pairs of names";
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
