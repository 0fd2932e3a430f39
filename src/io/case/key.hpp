/// The vocabulary in which the keys of a case file are declared.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/bounds.hpp"
#include "base/text.hpp"

namespace slipline {

class Settings;
struct Key;
struct Problem;

/// A condition on another key, which is declared earlier.
struct When {
  enum class Test { is, is_not, given, absent };

  std::string path;
  Test test = Test::is;
  Names values;

  /// As "scheme.limiter is minmod".
  std::string describe() const;
};

using Conditions = std::vector<When>;

inline When is(std::string path, Names values) {
  return {std::move(path), When::Test::is, std::move(values)};
}
/// This condition also holds where the key does not apply.
inline When is_not(std::string path, Names values) {
  return {std::move(path), When::Test::is_not, std::move(values)};
}
inline When given(std::string path) {
  return {std::move(path), When::Test::given, {}};
}
inline When absent(std::string path) {
  return {std::move(path), When::Test::absent, {}};
}

struct Choice {
  std::string name;
  std::string summary;
  Conditions needs{};
  std::string alias{};
};

struct Default {
  std::string value;  ///< as typed after --set
  Conditions when{};
};

enum class Type {
  text,
  boolean,
  path,
  paths,
  duration,  ///< seconds, or a time as schedulers write it
  real,
  integer,
  expression,
  wall_value,  ///< an expression, or a table of the expressions in transfer_keys
  choice,
  choices,  ///< an array of them
  reals,
  real_pair,
  expression_pair,
  expressions,
  names,
  name_pairs,
  integer_pair,
  faces,   ///< an array of numbers, or a path
  points,  ///< an array of pairs, or a path
  side,    ///< a boundary type, a segment, or an array of segments
};

/// Puts the validated value of a key into its field of a Problem. binding.hpp makes them.
using Store = std::function<void(const Settings&, const Key&, Problem&)>;

struct Key {
  std::string path;
  Type type;
  std::string summary;
  Conditions applies{};             ///< where one fails, the key would be ignored
  std::vector<Default> defaults{};  ///< the first whose conditions hold
  bool required = false;            ///< if it applies and no default does
  std::vector<Choice> choices{};
  Bounds bounds{};
  Store store{};  ///< empty if a reader combines the key with others, as for a grid
  /// What the reference shows as its default, where a reader supplies that or `defaults` is too
  /// long to read. It may link to a page of the manual, in Markdown.
  std::string default_in_words{};
  Conditions optional_if{};  ///< if there are any and all hold, the key is not required
};

inline const Names transfer_keys{"flux", "transfer", "ambient"};

/// The choice that `typed` names, in any spelling or by its alias, or null.
const Choice* find_choice(const Key& key, std::string_view typed);

const char* describe(Type type);

}  // namespace slipline
