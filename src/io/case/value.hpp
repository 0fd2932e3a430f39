#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace slipline {

/// The origin of every value from the command line.
inline constexpr std::string_view override_origin = "--set";

/// A TOML value that remembers where it was written.
struct Value {
  enum class Kind { boolean, integer, real, text, array, table };

  Kind kind = Kind::table;
  std::string name;    ///< its key in the table that holds it
  std::string origin;  ///< as "case.toml:12" or "--set"
  std::int64_t integer = 0;
  double real = 0;           ///< also an integer
  std::string text;          ///< also a boolean
  std::vector<Value> items;  ///< of an array or a table, in the order written
  std::string typed;         ///< on the command line, unless it was in quotes there

  static Value of(double number);
  static Value of(std::string text);

  bool is(Kind other) const { return kind == other; }
  bool is_number() const { return is(Kind::integer) || is(Kind::real); }
  /// As "a string".
  const char* describe_kind() const;

  /// For a key that holds text: 1.10 from the command line is then no number.
  void take_as_typed();

  /// The value at a dotted path below this table, or null.
  const Value* find(std::string_view path) const;
  void erase(std::string_view path);
};

/// Parses a document; `file` names it in origins and errors.
Value parse_toml(std::string_view text, const std::string& file);

/// Reads a value as typed on a command line: TOML if it is that, else a bare string or a
/// bracketed list of such.
Value parse_loose_value(std::string_view text, const std::string& origin);

/// Applies one `--set KEY=VALUE`.
void apply_override(Value& document, std::string_view assignment);

/// The value as it would follow `key = `.
std::string to_toml(const Value& value);

}  // namespace slipline
