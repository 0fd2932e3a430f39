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

Definitions read_definitions(const Value* table, Definitions constants) {
  constexpr std::size_t most_definitions = 256;
  Definitions definitions = std::move(constants);
  if (table == nullptr) return definitions;
  if (table->items.size() > most_definitions) {
    throw bad_input("{}: define: more than {} definitions", table->origin, most_definitions);
  }
  std::vector<Expression> all;
  for (const Value& item : table->items) {
    const std::string& name = item.name;
    const Expression expression = read_expression(item, "define." + name);
    if (!is_name(name)) {
      throw bad_input("{}: a name is a letter followed by letters, digits and '_'",
                      expression.label);
    }
    if (is_built_in(name)) {
      throw bad_input("{}: '{}' is built in; choose another name", expression.label, name);
    }
    definitions[name] = expression;
    all.push_back({name, expression.label});
  }
  compile_cells(definitions, all, definitions.fields);
  return definitions;
}

}  // namespace slipline
