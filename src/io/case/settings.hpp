#pragma once

#include <map>
#include <optional>

#include "base/error.hpp"
#include "io/case/definitions.hpp"
#include "io/case/key.hpp"
#include "io/case/own_names.hpp"
#include "physics/declarations.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {

/// A table checked against its declared keys, with the defaults filled in. It holds only the keys
/// that apply.
class Settings final : public KeyValues {
 public:
  /// A case file: `document` is `file` after its overrides.
  Settings(const std::vector<Key>& keys, const Value& document, const Value& file,
           const OwnNames& names = {});
  /// A table that is the value of `path` in `parent`; its conditions may name the parent's keys.
  Settings(const std::vector<Key>& keys, const Value& table, const Settings& parent,
           const std::string& path);

  bool has(std::string_view path) const override { return values_.contains(path); }
  /// Whether the value at `path` is the user's, and not a default.
  bool is_written(std::string_view path) const { return input_.find(path) != nullptr; }
  const Value& value(std::string_view path) const;
  /// The value of a string or a choice.
  const std::string& text(std::string_view path) const { return value(path).text; }
  bool flag(std::string_view path) const override { return text(path) == "true"; }
  double real(std::string_view path) const override { return number(value(path), path); }
  std::int64_t integer(std::string_view path) const;
  std::vector<double> reals(std::string_view path) const override;
  std::vector<PerAxis<double>> points(std::string_view path) const;
  Names names(std::string_view path) const;
  Expression expression(std::string_view path) const override;
  std::vector<Expression> expressions(std::string_view path) const override;

  const Definitions& definitions() const override { return definitions_; }
  /// The constants of a further material.
  Material gas(const std::string& name) const;

  /// Keys of the file that only an override made idle.
  const Names& notices() const { return notices_; }

  Error error(std::string_view path, std::string_view message) const override;

  /// Drops what was written for a key, so that it has its default. Call it before any replace.
  void forget(const std::string& path);
  /// Puts the contents of a file in place of its path, so that to_toml needs no other file.
  void replace(const std::string& path, Value value) { values_.at(path) = std::move(value); }
  /// A document that gives these settings again.
  std::string to_toml() const;

 private:
  Settings(const std::vector<Key>& keys, Value input, const Settings* parent, std::string prefix);

  /// The numbers of `[equations]`, for expressions: `gamma`, `gravity_x` and so on. With them go
  /// the names of the fields, and the temperature of a gas.
  Definitions constants(const Names& own_fields) const;
  /// Makes the built-in definition of T, once the parameters of the gas can be evaluated.
  void define_temperature(const Names& gases);
  void gather();
  void yield_to_overrides(const Settings& without_overrides);
  bool is_from_file(std::string_view path, const Settings& file) const;
  void refuse_unknown(const Value& table, const std::string& prefix) const;
  void validate(const Settings* without_overrides);
  void validate(const Key& key, Value& value) const;
  void validate_number(const Key& key, const Value& value, bool whole) const;
  void validate_transfer(const Key& key, const Value& table) const;
  void validate_choice(const Key& key, Value& value) const;

  bool holds(const When& condition) const;
  /// The first of `conditions` that fails, or null.
  const When* unmet(const Conditions& conditions) const;
  /// As "scheme.limiter is minmod (it is mc)".
  std::string explain(const When& condition) const;
  const Value* lookup(std::string_view path) const;
  double number(const Value& value, std::string_view path) const;
  Error error(const Value& value, std::string_view path, std::string_view message) const;

  const std::vector<Key>* keys_;
  Value input_;
  const Settings* parent_;
  std::string prefix_;  ///< of every path in a message
  Definitions definitions_;
  std::map<std::string, Value, std::less<>> values_;
  Names notices_;
};

}  // namespace slipline
