#include "io/case/definitions.hpp"

#include <cmath>

#include "base/error.hpp"
#include "expr/tokens.hpp"

namespace slipline {

Expression read_expression(const Value& value, std::string_view path) {
  const std::string label = fmt::format("{}: {}", value.origin, path);
  if (value.is(Value::Kind::text)) return {value.text, label};
  if (!value.is_number()) {
    throw bad_input("{}: expected a number or an expression in quotes, not {}", label,
                    value.describe_kind());
  }
  if (!std::isfinite(value.real)) throw bad_input("{}: {} is not finite", label, value.real);
  return {fmt::format("{}", value.real), label};
}

Definitions read_definitions(const Value* table, Definitions constants, const Value* parameters) {
  constexpr std::size_t most_definitions = 256;
  Definitions definitions = std::move(constants);
  std::vector<Expression> all;
  const auto add = [&](const Value* from, const std::string& title) {
    if (from == nullptr) return;
    if (from->items.size() > most_definitions)
      throw bad_input("{}: {}: more than {} definitions", from->origin, title, most_definitions);
    for (const Value& item : from->items) {
      const std::string& name = item.name;
      const Expression expression = read_expression(item, fmt::format("{}.{}", title, name));
      if (!is_name(name)) {
        throw bad_input("{}: a name is a letter followed by letters, digits and '_'",
                        expression.label);
      }
      if (is_built_in(name))
        throw bad_input("{}: '{}' is built in; choose another name", expression.label, name);
      if (from == parameters && !item.is_number())
        throw bad_input("{}: a parameter is a number; an expression belongs in [define]",
                        expression.label);
      if (from == parameters && table != nullptr && table->find(name) != nullptr)
        throw bad_input("{}: '{}' is in [define] too", expression.label, name);
      definitions[name] = expression;
      all.push_back({name, expression.label});
    }
  };
  add(parameters, "parameters");
  add(table, "define");
  compile_cells(definitions, all, definitions.fields, Derivatives::allowed);
  return definitions;
}

}  // namespace slipline
