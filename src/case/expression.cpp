#include "case/expression.hpp"

#include <muParser.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <numbers>

#include "core/error.hpp"

namespace slipline {
namespace {

constexpr std::size_t longest_expression = 4000;
constexpr int deepest_parentheses = 64;
constexpr std::size_t most_definitions = 256;

const Names& coordinates() {
  static const Names names{"x", "y", "t"};
  return names;
}

void add_vocabulary(mu::Parser& parser) {
  parser.ClearConst();  // its own _pi has 13 digits
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineFun(
      "floor", +[](double a) { return std::floor(a); });
  parser.DefineFun(
      "ceil", +[](double a) { return std::ceil(a); });
  parser.DefineFun(
      "erf", +[](double a) { return std::erf(a); });
  parser.DefineFun(
      "erfc", +[](double a) { return std::erfc(a); });
  parser.DefineFun(
      "pow", +[](double a, double b) { return std::pow(a, b); });
  parser.DefineFun(
      "hypot", +[](double a, double b) { return std::hypot(a, b); });
  parser.DefineFun(
      "mod", +[](double a, double b) { return a - b * std::floor(a / b); });
}

Names function_names() {
  mu::Parser parser;
  add_vocabulary(parser);
  Names names;
  for (const auto& function : parser.GetFunDef()) names.push_back(function.first);
  return names;
}

bool is_letter(char c) {
  return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_';
}

bool is_letter_or_digit(char c) {
  return is_letter(c) || std::isdigit(static_cast<unsigned char>(c)) != 0;
}

/// What muParser would misread or explain badly, or nothing.
std::string find_slip(std::string_view text) {
  if (trim(text).empty()) return "it is empty";
  std::vector<bool> in_call;  // for each open parenthesis
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    const char before = k > 0 ? text[k - 1] : ' ';
    const char after = k + 1 < text.size() ? text[k + 1] : ' ';
    if (static_cast<unsigned char>(c) > 127) {
      return "it has a character that is not ASCII (a curly quote, a long dash, a Greek letter?)";
    }
    if (c == '=' && after != '=' && std::string_view("=<>!").find(before) == std::string::npos) {
      return "'=' would assign; compare with '=='";
    }
    if (c == '*' && after == '*') return "write a power with '^'";
    if (c == ',' && (in_call.empty() || !in_call.back())) {
      return "a comma only separates a function's arguments; write a decimal comma as a point";
    }
    if (c == '(') {
      std::size_t start = k;
      while (start > 0 && is_letter_or_digit(text[start - 1])) --start;
      const std::string name(text.substr(start, k - start));
      if (!name.empty() && is_letter(name[0]) && !contains(function_names(), name)) {
        return fmt::format("there is no function '{}'{}", name, suggestion(name, function_names()));
      }
      in_call.push_back(!name.empty());
    }
    if (c == ')' && !in_call.empty()) in_call.pop_back();
    if (in_call.size() > deepest_parentheses) {
      return fmt::format("its parentheses nest more than {} deep", deepest_parentheses);
    }
  }
  return {};
}

/// muParser takes neither line breaks nor a blank between a function and its parenthesis.
std::string without_stray_blanks(std::string_view text) {
  std::string result;
  for (const char c : text) {
    while (c == '(' && result.ends_with(' ')) result.pop_back();
    result += std::isspace(static_cast<unsigned char>(c)) != 0 ? ' ' : c;
  }
  return result;
}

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

struct Formula::Program {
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
      return bad_input("{}: bad expression \"{}\": {}", expression.label,
                       without_stray_blanks(expression.text), why);
    };
    const std::string text = without_stray_blanks(expression.text);
    if (const std::string slip = find_slip(text); !slip.empty()) throw refuse(slip);
    Node node;
    try {
      add_vocabulary(*node.parser);
      node.parser->SetExpr(text);
      Names used;
      for (const auto& variable : node.parser->GetUsedVar()) used.push_back(variable.first);
      for (const std::string& name : used) {
        Slot* input = look_up(definitions, name, root);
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

  Slot* look_up(const Definitions& definitions, const std::string& name, const Expression& root) {
    if (const auto found = std::ranges::find(variables, name); found != variables.end()) {
      used_variables.push_back(name);
      return inputs[static_cast<std::size_t>(found - variables.begin())];
    }
    if (contains(coordinates(), name)) {
      throw bad_input("{}: \"{}\" depends on {}, and {}", root.label, root.text, name,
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
};

Formula::Formula(const Definitions& definitions, const std::vector<Expression>& expressions,
                 Names variables)
    : program_(std::make_unique<Program>()) {
  for (std::size_t k = 0; k < variables.size(); ++k)
    program_->inputs.push_back(&program_->add_slot());
  program_->variables = std::move(variables);
  for (const Expression& expression : expressions) {
    program_->results.push_back(&program_->compile(definitions, expression, expression));
  }
}

Formula::~Formula() = default;

bool Formula::uses(std::string_view variable) const {
  return contains(program_->used_variables, variable);
}

void Formula::evaluate(std::span<const double> variables, double* results) {
  std::uint64_t changed = 0;
  const auto assign = [&](Program::Slot& slot, double value) {
    if (std::bit_cast<std::uint64_t>(value) != std::bit_cast<std::uint64_t>(slot.value))
      changed |= slot.mark;
    slot.value = value;
  };
  auto input = program_->inputs.begin();
  for (const double value : variables) assign(**input++, value);
  for (const Program::Node& node : program_->nodes) {
    if ((node.inputs & changed) != 0) assign(*node.result, node.parser->Eval());
  }
  for (const Program::Slot* result : program_->results) *results++ = result->value;
}

double evaluate_constant(const Definitions& definitions, const Expression& expression) {
  double value = 0;
  Formula(definitions, {expression}, {}).evaluate({}, &value);
  if (!std::isfinite(value)) {
    throw bad_input("{}: \"{}\" is not a finite number", expression.label, expression.text);
  }
  return value;
}

Definitions read_definitions(const Value* table) {
  Definitions definitions;
  if (table == nullptr) return definitions;
  if (table->items.size() > most_definitions) {
    throw bad_input("{}: define: more than {} definitions", table->origin, most_definitions);
  }
  const Names functions = function_names();
  std::vector<Expression> all;
  for (const Value& item : table->items) {
    const std::string& name = item.name;
    const Expression expression = Expression::from(item, "define." + name);
    if (name.empty() || !is_letter(name[0]) || !std::ranges::all_of(name, is_letter_or_digit)) {
      throw bad_input("{}: a name is a letter followed by letters, digits and '_'",
                      expression.label);
    }
    if (name == "pi" || contains(coordinates(), name) || contains(functions, name)) {
      throw bad_input("{}: '{}' is built in; choose another name", expression.label, name);
    }
    definitions[name] = expression;
    all.push_back({name, expression.label});
  }
  const Formula check(definitions, all, coordinates());
  return definitions;
}

}  // namespace slipline
