#include "io/case/settings.hpp"

#include <algorithm>
#include <cmath>

#include "io/case/raster.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {
namespace {

using Kind = Value::Kind;

std::string_view last_part(std::string_view path) {
  return path.substr(path.rfind('.') + 1);
}

bool is_defined_for_a_law(const Value& document, std::string_view name) {
  return document.find("law") != nullptr &&
         document.find(fmt::format("define.{}", name)) != nullptr;
}

constexpr const char* only_variables =
    "; it is a definition, and only the law's variables can be given";

}  // namespace

Settings::Settings(const std::vector<Key>& keys, Value input, const Settings* parent,
                   std::string prefix)
    : keys_(&keys), input_(std::move(input)), parent_(parent), prefix_(std::move(prefix)) {
  gather();
}

Settings::Settings(const std::vector<Key>& keys, const Value& document, const Value& file,
                   const OwnNames& names)
    : Settings(keys, document, nullptr, "") {
  refuse_unknown(input_, "");
  definitions_ =
      read_definitions(input_.find("define"), constants(names.fields()), input_.find("parameters"));
  if (definitions_.contains("T") && definitions_.at("T").is_built_in)
    define_temperature(names.gases);
  const Settings without_overrides(keys, file, nullptr, "");
  yield_to_overrides(without_overrides);
  validate(&without_overrides);
}

Settings::Settings(const std::vector<Key>& keys, const Value& table, const Settings& parent,
                   const std::string& path)
    : Settings(keys, table, &parent, path + ".") {
  refuse_unknown(input_, "");
  definitions_ = parent.definitions_;
  validate(nullptr);
}

Definitions Settings::constants(const Names& own_fields) const {
  Definitions found;
  found.fields = own_fields;
  // A system that is not known is refused later; till then, a field of any one will do.
  const SystemEntry* known =
      has("equations.system") ? find_named(system_table(), text("equations.system")) : nullptr;
  for (const SystemEntry& system : system_table()) {
    for (const std::string& field : system.all_fields()) {
      if ((known == nullptr || known == &system) && !contains(found.fields, field))
        found.fields.push_back(field);
    }
  }
  if (known != nullptr && known->has(Feature::temperature))
    found["T"] = {"p / rho", "the field T", true};  // until define_temperature
  for (const Key& key : *keys_) {
    if (!key.path.starts_with("equations.") || !has(key.path)) continue;
    const auto add = [&](const std::string& suffix, const Value& item) {
      if (!item.is_number() && !item.is(Kind::text)) return;  // validation will refuse it
      if (key.path == "equations.bed" && names_a_raster(item.text))
        return;  // `bed` is then the field
      found[std::string(last_part(key.path)) + suffix] = read_expression(item, key.path);
    };
    const Value& given = value(key.path);
    if (key.type == Type::real || key.type == Type::expression) add("", given);
    if ((key.type == Type::real_pair || key.type == Type::expression_pair) &&
        given.items.size() == 2) {
      add("_x", given.items[0]);
      add("_y", given.items[1]);
    }
  }
  return found;
}

void Settings::define_temperature(const Names& gases) {
  const SystemEntry& system = system_entry(text("equations.system"));
  const auto is_checked = [&](const std::string& path) {
    if (has(path)) validate(*std::ranges::find(*keys_, path, &Key::path), values_.at(path));
    return has(path);
  };
  Equations equations;
  for (const Parameter& parameter : system.parameters) {
    const std::string path = "equations." + parameter.name;
    if (!is_checked(path) && parameter.required) return;  // it is refused later
    equations.parameters[parameter.name] = has(path) ? real(path) : 0;
    for (const std::string& name : gases) is_checked("gases." + name + "." + parameter.name);
  }
  for (const std::string& name : gases) {
    if (system.has(Feature::materials)) equations.gases.push_back(gas(name));
  }
  definitions_["T"].text = system.temperature(equations);
}

Material Settings::gas(const std::string& name) const {
  const std::string table = "gases." + name + ".";
  return {name, real(table + "gamma"), real(table + "gas_constant"),
          has(table + "stiffness") ? real(table + "stiffness") : 0};
}

/// Takes the given or default value of each key that applies, and judges nothing yet.
void Settings::gather() {
  for (const Key& key : *keys_) {
    if (unmet(key.applies) != nullptr) continue;
    const auto fallback = std::ranges::find_if(
        key.defaults, [&](const Default& option) { return unmet(option.when) == nullptr; });
    if (const Value* value = input_.find(key.path)) {
      Value& taken = values_[key.path] = *value;
      if (const Choice* choice = find_choice(key, taken.text)) taken.text = choice->name;
      for (Value& item : taken.items) {
        if (const Choice* choice = find_choice(key, item.text)) item.text = choice->name;
      }
      if (key.type != Type::wall_value || !value->is(Kind::table)) continue;
      for (const Value& part : value->items) values_[key.path + "." + part.name] = part;
    } else if (fallback != key.defaults.end()) {
      values_[key.path] = parse_loose_value(fallback->value, input_.origin);
    }
  }
}

/// A choice in the file that only an override made unusable gives way to the default, so that one
/// word on the command line can change the method.
void Settings::yield_to_overrides(const Settings& without_overrides) {
  for (const Key& key : *keys_) {
    if (key.type != Type::choice || key.defaults.empty() ||
        !is_from_file(key.path, without_overrides))
      continue;
    const Choice* choice = find_choice(key, text(key.path));
    if (choice == nullptr || without_overrides.unmet(choice->needs) != nullptr) continue;
    if (const When* condition = unmet(choice->needs)) {
      const std::string notice = error(key.path, fmt::format("'{}' is not supported unless {}",
                                                             choice->name, explain(*condition)))
                                     .what();
      forget(key.path);
      notices_.push_back(fmt::format("{}; using {}", notice, slipline::to_toml(value(key.path))));
    }
  }
}

bool Settings::is_from_file(std::string_view path, const Settings& file) const {
  const Value* written = input_.find(path);
  return written != nullptr && has(path) && file.has(path) &&
         file.value(path).origin == written->origin;
}

void Settings::forget(const std::string& path) {
  input_.erase(path);
  values_.clear();
  gather();
}

void Settings::refuse_unknown(const Value& table, const std::string& prefix) const {
  Names leaves;
  Names tables;
  if (prefix.empty() && parent_ == nullptr)
    tables = {"define", "parameters", "gases", "scalars", "measure", "bodies"};
  for (const Key& key : *keys_) {
    if (!key.path.starts_with(prefix)) continue;
    const Names rest = split(key.path.substr(prefix.size()), '.');
    Names& group = rest.size() == 1 ? leaves : tables;
    if (!contains(group, rest.front())) group.push_back(rest.front());
  }
  for (const Value& member : table.items) {
    const std::string path = prefix + member.name;
    if (contains(leaves, member.name)) continue;
    if (contains(tables, member.name)) {
      if (!member.is(Kind::table)) {
        throw error(member, path, fmt::format("expected a table, not {}", member.describe_kind()));
      }
      if (std::ranges::count(tables_of_names, path) == 0) refuse_unknown(member, path + ".");
      continue;
    }
    leaves.insert(leaves.end(), tables.begin(), tables.end());
    std::string advice = suggestion(member.name, leaves);
    const auto elsewhere = std::ranges::find_if(
        *keys_, [&](const Key& key) { return last_part(key.path) == member.name; });
    if (elsewhere != keys_->end()) advice = fmt::format("; did you mean '{}'?", elsewhere->path);
    if (is_defined_for_a_law(input_, member.name)) advice = only_variables;
    if (advice.empty()) advice = "; the keys here are " + join(leaves);
    throw error(member, path, "unknown key" + advice);
  }
}

void Settings::validate(const Settings* without_overrides) {
  for (const Key& key : *keys_) {
    const Value* written = input_.find(key.path);
    if (const When* condition = unmet(key.applies)) {
      if (written == nullptr || has(key.path)) continue;  // two systems may each have a key T
      const std::string why = is_defined_for_a_law(input_, last_part(key.path))
                                  ? std::string("has no effect") + only_variables
                                  : "has no effect unless " + explain(*condition);
      const bool was_in_use = without_overrides != nullptr && without_overrides->has(key.path) &&
                              without_overrides->value(key.path).origin == written->origin;
      if (!was_in_use)
        throw error(*written, key.path,
                    why + (key.path == "initial.T" ? "; a scalar needs [scalars.T]" : ""));
      notices_.emplace_back(error(*written, key.path, why).what());
    } else if (has(key.path)) {
      validate(key, values_.at(key.path));
    } else if (key.required && (key.optional_if.empty() || unmet(key.optional_if) != nullptr)) {
      const Value* table = input_.find(key.path.substr(0, key.path.rfind('.')));
      const std::string options = key.choices.empty() ? "" : ": " + join(names_of(key.choices));
      throw error(table != nullptr ? *table : input_, key.path,
                  fmt::format("is required ({}{})", key.summary, options));
    }
  }
}

const Value* Settings::lookup(std::string_view path) const {
  if (const auto found = values_.find(path); found != values_.end()) return &found->second;
  return parent_ != nullptr ? parent_->lookup(path) : nullptr;
}

bool Settings::holds(const When& condition) const {
  const Value* value = lookup(condition.path);
  if (condition.test == When::Test::is || condition.test == When::Test::is_not) {
    return (value != nullptr && contains(condition.values, value->text)) ==
           (condition.test == When::Test::is);
  }
  // A key counts as given only where it applies; a table, wherever it is written.
  const Value* written = (parent_ != nullptr ? parent_ : this)->input_.find(condition.path);
  const bool is_given = written != nullptr && (value != nullptr || written->is(Kind::table));
  return is_given == (condition.test == When::Test::given);
}

const When* Settings::unmet(const Conditions& conditions) const {
  const auto found = std::ranges::find_if(conditions, [&](const When& c) { return !holds(c); });
  return found == conditions.end() ? nullptr : &*found;
}

std::string Settings::explain(const When& condition) const {
  const Value* actual = lookup(condition.path);
  if (condition.values.empty() || actual == nullptr) return condition.describe();
  return fmt::format("{} (it is {})", condition.describe(), actual->text);
}

const Value& Settings::value(std::string_view path) const {
  const auto found = values_.find(path);
  if (found == values_.end()) throw std::logic_error(fmt::format("{} is not set", path));
  return found->second;
}

double Settings::number(const Value& value, std::string_view path) const {
  if (value.is_number() && std::isfinite(value.real)) return value.real;
  return evaluate_constant(definitions_, read_expression(value, prefix_ + std::string(path)));
}

std::int64_t Settings::integer(std::string_view path) const {
  const Value& found = value(path);
  return found.is(Kind::integer) ? found.integer : static_cast<std::int64_t>(real(path));
}

std::vector<double> Settings::reals(std::string_view path) const {
  std::vector<double> numbers;
  for (const Value& item : value(path).items) numbers.push_back(number(item, path));
  return numbers;
}

std::vector<PerAxis<double>> Settings::points(std::string_view path) const {
  std::vector<PerAxis<double>> found;
  for (const Value& point : value(path).items)
    found.push_back({number(point.items[0], path), number(point.items[1], path)});
  return found;
}

Names Settings::names(std::string_view path) const {
  Names names;
  for (const Value& item : value(path).items) names.push_back(item.text);
  return names;
}

Expression Settings::expression(std::string_view path) const {
  return read_expression(value(path), prefix_ + std::string(path));
}

std::vector<Expression> Settings::expressions(std::string_view path) const {
  std::vector<Expression> all;
  for (const Value& item : value(path).items)
    all.push_back(read_expression(item, prefix_ + std::string(path)));
  return all;
}

Error Settings::error(std::string_view path, std::string_view message) const {
  return error(has(path) ? value(path) : input_, path, message);
}

Error Settings::error(const Value& value, std::string_view path, std::string_view message) const {
  return bad_input("{}: {}{}: {}", value.origin, prefix_, path, message);
}

std::string Settings::to_toml() const {
  // A table may be opened only once, wherever its keys are declared.
  std::vector<std::pair<std::string, std::string>> tables;
  const auto write = [&](std::string_view path, const Value& value) {
    const std::size_t dot = path.rfind('.');
    const std::string name(path.substr(0, dot == std::string_view::npos ? 0 : dot));
    auto table = std::ranges::find_if(tables, [&](const auto& each) { return each.first == name; });
    if (table == tables.end()) table = tables.insert(table, {name, ""});
    table->second += fmt::format("{} = {}\n", last_part(path), slipline::to_toml(value));
  };
  bool has_names = false;
  for (const Key& key : *keys_) {
    if (key.path.starts_with("grid.") && !std::exchange(has_names, true)) {
      for (const char* title : tables_of_names) {
        const Value* table = input_.find(title);
        if (table == nullptr) continue;
        for (const Value& item : table->items) write(fmt::format("{}.{}", title, item.name), item);
      }
    }
    if (has(key.path)) write(key.path, value(key.path));
  }
  std::string text;
  for (const auto& [name, lines] : tables)
    text += (name.empty() ? "" : fmt::format("{}[{}]\n", text.empty() ? "" : "\n", name)) + lines;
  return text;
}

}  // namespace slipline
