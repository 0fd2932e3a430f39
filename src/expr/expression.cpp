#include "expr/expression.hpp"

#include <muParser.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <numbers>
#include <optional>

#include "base/error.hpp"
#include "expr/byte_code.hpp"
#include "expr/row_program.hpp"
#include "expr/tokens.hpp"
#include "expr/translation.hpp"
#include "expr/vocabulary.hpp"

namespace slipline {
namespace {

constexpr std::size_t longest_expression = 4000;
constexpr std::size_t most_definitions = 256;

const Names coordinates{"x", "y", "t"};
/// Names with a meaning of their own, unless the user defines them.
const Names widths{"dx", "dy"};

}  // namespace

Expression Expression::from(const Value& value, std::string_view path) {
  const std::string label = fmt::format("{}: {}", value.origin, path);
  if (value.is(Value::Kind::text)) return {value.text, label};
  if (!value.is_number()) {
    throw bad_input("{}: expected a number or an expression in quotes, not {}", label,
                    value.describe_kind());
  }
  if (!std::isfinite(value.real)) throw bad_input("{}: {} is not finite", label, value.real);
  return {fmt::format("{}", value.real), label};
}

struct Formula::Parsed {
  struct Slot {
    double value = std::nan("");
    std::uint64_t mark = 0;  ///< one bit; slots past the 64th share theirs
  };
  struct Node {
    std::unique_ptr<mu::Parser> parser = std::make_unique<mu::Parser>();
    std::uint64_t inputs = 0;  ///< their marks
    Slot* result = nullptr;
  };

  Slot& add_slot() {
    return slots.emplace_back(Slot{.mark = std::uint64_t{1} << (slots.size() % 64)});
  }

  /// Appends the nodes that `expression` needs, then its own. `root` is what the user asked for.
  Slot& compile(const Definitions& definitions, const Expression& expression,
                const Expression& root) {
    if (expression.text.size() > longest_expression) {
      throw bad_input(
          "{}: the expression is longer than {} characters; name parts of it in [define]",
          expression.label, longest_expression);
    }
    const auto refuse = [&](std::string_view why) {
      return bad_input("{}: bad expression \"{}\": {}", expression.label, trim(expression.text),
                       why);
    };
    std::string text;
    try {
      text = translate(expression.text,
                       [&](const std::string& name) { return definitions.contains(name); });
    } catch (const Error& slip) {
      throw refuse(slip.what());
    }
    Node node;
    try {
      add_vocabulary(*node.parser);
      if (!definitions.contains("e")) node.parser->DefineConst("e", std::numbers::e);
      node.parser->SetExpr(text);
      Names used;
      for (const auto& variable : node.parser->GetUsedVar()) used.push_back(variable.first);
      for (const std::string& name : used) {
        Slot* input = look_up(definitions, name, root, expression.is_built_in);
        if (input == nullptr) {
          Names known = variables;
          known.emplace_back("pi");
          for (const auto& definition : definitions) known.push_back(definition.first);
          throw refuse(fmt::format("'{}' is not defined{}", name, suggestion(name, known)));
        }
        node.parser->DefineVar(name, &input->value);
        node.inputs |= input->mark;
      }
      node.result = &add_slot();
      node.result->value = node.parser->Eval();
    } catch (const mu::ParserError& error) {
      throw refuse(error.GetMsg());
    }
    return *nodes.emplace_back(std::move(node)).result;
  }

  Slot* look_up(const Definitions& definitions, const std::string& name, const Expression& root,
                bool is_built_in) {
    const bool is_field = contains(definitions.fields, name);
    const bool hidden =
        (contains(widths, name) || is_field) && definitions.contains(name) && !is_built_in;
    if (const auto found = std::ranges::find(variables, name);
        found != variables.end() && !hidden) {
      used_variables.push_back(name);
      return inputs[static_cast<std::size_t>(found - variables.begin())];
    }
    if (contains(coordinates, name) || ((contains(widths, name) || is_field) && !hidden)) {
      throw bad_input("{}: \"{}\" depends on {}{}, and {}", root.label, root.text,
                      is_field ? "the field " : "", name,
                      variables.empty() ? "must be a constant" : "may only use " + join(variables));
    }
    const auto definition = definitions.find(name);
    if (definition == definitions.end()) return nullptr;
    if (contains(open, name)) {
      const Names cycle(std::ranges::find(open, name), open.end());
      throw bad_input("{}: the definition refers to itself: {} -> {}", definition->second.label,
                      join(cycle, " -> "), name);
    }
    if (!compiled.contains(name)) {
      open.push_back(name);
      Slot* result = &compile(definitions, definition->second, root);
      compiled[name] = result;
      open.pop_back();
    }
    return compiled[name];
  }

  Names variables;
  Names used_variables;
  Names open;  ///< definitions being compiled
  std::map<std::string, Slot*> compiled;
  std::deque<Slot> slots;   ///< the variables, then the nodes' results; muParser points into them
  std::vector<Node> nodes;  ///< each after those it reads
  std::vector<Slot*> inputs;
  std::vector<const Slot*> results;
  std::optional<RowProgram> on_rows;  ///< made when first needed
};

Formula::Formula(const Definitions& definitions, const std::vector<Expression>& expressions,
                 Names variables)
    : parsed_(std::make_unique<Parsed>()) {
  for (std::size_t k = 0; k < variables.size(); ++k)
    parsed_->inputs.push_back(&parsed_->add_slot());
  parsed_->variables = std::move(variables);
  for (const Expression& expression : expressions) {
    parsed_->results.push_back(&parsed_->compile(definitions, expression, expression));
  }
}

Formula::~Formula() = default;

bool Formula::uses(std::string_view variable) const {
  return contains(parsed_->used_variables, variable);
}

void Formula::evaluate(std::span<const double> variables, double* results) {
  std::uint64_t changed = 0;
  const auto assign = [&](Parsed::Slot& slot, double value) {
    if (std::bit_cast<std::uint64_t>(value) != std::bit_cast<std::uint64_t>(slot.value))
      changed |= slot.mark;
    slot.value = value;
  };
  auto input = parsed_->inputs.begin();
  for (const double value : variables) assign(**input++, value);
  for (const Parsed::Node& node : parsed_->nodes) {
    if ((node.inputs & changed) != 0) assign(*node.result, node.parser->Eval());
  }
  for (const Parsed::Slot* result : parsed_->results) *results++ = result->value;
}

/// No variable counts as the time or a field, so every function is the C library's, as at a point.
void Formula::evaluate(std::span<const Coefficient> variables, int n, Row results) {
  std::optional<RowProgram>& rows = parsed_->on_rows;
  if (!rows)
    rows.emplace(program([](Program& into, std::size_t k) { return into.variable(k, reads_x); }));
  rows->run(variables, n, results);
}

Program Formula::program(const std::function<int(Program&, std::size_t)>& variable) const {
  Program whole;
  std::map<const double*, int> values;
  for (std::size_t k = 0; k < parsed_->inputs.size(); ++k) {
    if (uses(parsed_->variables[k])) values[&parsed_->inputs[k]->value] = variable(whole, k);
  }
  for (const Parsed::Node& node : parsed_->nodes) {
    const int value = append_byte_code(whole, *node.parser, values);
    values[&node.result->value] = value;
  }
  std::vector<int> results;
  for (const Parsed::Slot* result : parsed_->results) results.push_back(values.at(&result->value));
  return whole.part(results);
}

CellFormula compile_cells(const Definitions& definitions,
                          const std::vector<Expression>& expressions, const Names& fields) {
  Names variables = field_variables;
  variables.insert(variables.end(), fields.begin(), fields.end());
  CellFormula cells;
  cells.program =
      Formula(definitions, expressions, variables).program([&](Program& into, std::size_t k) {
        if (k < CellFormula::first_field) return into.variable(k, CellFormula::reads_of(k));
        cells.fields.push_back(variables[k]);
        return into.variable(CellFormula::first_field + cells.fields.size() - 1, reads_fields);
      });
  for (const Expression& expression : expressions) cells.labels.push_back(expression.label);
  return cells;
}

bool is_built_in(std::string_view name) {
  return name == "pi" || contains(coordinates, name) || contains(function_names(), name);
}

double evaluate_constant(const Definitions& definitions, const Expression& expression) {
  double value = 0;
  Formula(definitions, {expression}, {}).evaluate({}, &value);
  if (!std::isfinite(value)) {
    throw bad_input("{}: \"{}\" is not a finite number", expression.label, expression.text);
  }
  return value;
}

Definitions read_definitions(const Value* table, Definitions constants) {
  Definitions definitions = std::move(constants);
  if (table == nullptr) return definitions;
  if (table->items.size() > most_definitions) {
    throw bad_input("{}: define: more than {} definitions", table->origin, most_definitions);
  }
  std::vector<Expression> all;
  for (const Value& item : table->items) {
    const std::string& name = item.name;
    const Expression expression = Expression::from(item, "define." + name);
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
