#include "expr/expression.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "expr/compiler.hpp"

namespace slipline {
namespace {

constexpr std::size_t longest_expression = 4000;

const Names coordinates{"x", "y", "t"};
/// Names with a meaning of their own, unless the user defines them.
const Names widths{"dx", "dy"};

Error bad_expression(const Expression& expression, std::string_view why) {
  return bad_input("{}: bad expression \"{}\": {}", expression.label, trim(expression.text), why);
}

std::optional<Axis> axis_of_derivative(std::string_view function) {
  if (function == "ddx") return Axis::x;
  return function == "ddy" ? std::optional(Axis::y) : std::nullopt;
}

/// The result of `work`. An Error that `work` throws gains the label and text of `expression`.
template <class Work>
auto with_context(const Expression& expression, Work work) {
  try {
    return work();
  } catch (const Error& error) {
    throw bad_expression(expression, error.what());
  }
}

/// Compiles expressions, and the definitions that they use, into one Program.
class Linker {
 public:
  /// `reads_of` gives the Reads of the variable with an index in `variables`.
  Linker(const Definitions& definitions, const Names& variables, Reads (*reads_of)(std::size_t),
         Derivatives derivatives = Derivatives::refused)
      : definitions_(definitions),
        variables_(variables),
        reads_of_(reads_of),
        derivatives_(derivatives) {}

  /// It has a result for each of `expressions`.
  Program link(const std::vector<Expression>& expressions) {
    std::vector<int> results;
    for (const Expression& expression : expressions) results.push_back(add(expression, expression));
    return program_.part(results);
  }

  /// The variables that the linked expressions name, directly or through definitions.
  const Names& used() const { return used_; }

 private:
  /// `root` is the expression that the user asked for, and that needs `expression`.
  int add(const Expression& expression, const Expression& root) {
    if (expression.text.size() > longest_expression) {
      throw bad_input(
          "{}: the expression is longer than {} characters; name parts of it in [define]",
          expression.label, longest_expression);
    }
    const SyntaxTree tree = with_context(expression, [&] {
      return parse(expression.text,
                   [&](const std::string& name) { return definitions_.contains(name); });
    });
    std::map<std::string, int> values;
    for (const SyntaxNode& node : tree) {
      if (node.op == Op::variable) values[node.name] = look_up(node.name, expression, root);
      if (node.op == Op::call && axis_of_derivative(node.name) &&
          derivatives_ == Derivatives::refused) {
        throw bad_expression(
            root,
            fmt::format("{} may be used only in measures and in fields of the output", node.name));
      }
    }
    return with_context(expression, [&] { return compile(program_, tree, values); });
  }

  int look_up(const std::string& name, const Expression& expression, const Expression& root) {
    const bool is_field = contains(definitions_.fields, name);
    const bool can_be_hidden = contains(widths, name) || is_field;
    const bool hidden = can_be_hidden && definitions_.contains(name) && !expression.is_built_in;
    if (contains(variables_, name) && !hidden) {
      if (!contains(used_, name)) used_.push_back(name);
      const auto index = position_of(variables_, name);
      return program_.variable(index, reads_of_(index));
    }
    if (contains(coordinates, name) || (can_be_hidden && !hidden)) {
      throw bad_input(
          "{}: \"{}\" depends on {}{}, and {}", root.label, root.text, is_field ? "the field " : "",
          name, variables_.empty() ? "must be a constant" : "may only use " + join(variables_));
    }
    if (definitions_.contains(name)) return add_definition(name, root);
    if (contains(function_names(), name)) {
      throw bad_expression(expression, fmt::format("'{0}' is a function; write {0}(...)", name));
    }
    Names known = variables_;
    known.emplace_back("pi");
    for (const auto& definition : definitions_) known.push_back(definition.first);
    throw bad_expression(expression,
                         fmt::format("'{}' is not defined{}", name, suggestion(name, known)));
  }

  int add_definition(const std::string& name, const Expression& root) {
    if (compiled_.contains(name)) return compiled_.at(name);
    const Expression& definition = definitions_.at(name);
    if (contains(open_, name)) {
      const Names cycle(std::ranges::find(open_, name), open_.end());
      throw bad_input("{}: the definition refers to itself: {} -> {}", definition.label,
                      join(cycle, " -> "), name);
    }
    open_.push_back(name);
    const int value = add(definition, root);
    open_.pop_back();
    return compiled_[name] = value;
  }

  const Definitions& definitions_;
  const Names& variables_;
  Reads (*reads_of_)(std::size_t);
  Derivatives derivatives_;
  Program program_;
  Names used_;
  Names open_;                           ///< definitions being compiled, the innermost last
  std::map<std::string, int> compiled_;  ///< the value of each finished definition
};

/// Numbers the fields again, leaving out those that are not `used`, and gives each outermost
/// derivative a formula of its own.
CellFormula as_cell_formula(const Program& linked, const Names& variables, const Names& used,
                            const Names& labels) {
  CellFormula cells{{}, {}, labels};
  std::vector<std::size_t> indices;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const bool is_field = k >= CellFormula::first_field;
    indices.push_back(is_field ? CellFormula::first_field + cells.fields.size() : k);
    if (is_field && contains(used, variables[k])) cells.fields.push_back(variables[k]);
  }
  const auto axis_of = [&](int value) {
    return linked[value].op == Op::call ? axis_of_derivative(linked[value].function->name)
                                        : std::nullopt;
  };
  std::map<int, std::size_t> index_of_derivative;
  for (const int value : linked.outermost([&](int each) { return axis_of(each).has_value(); })) {
    index_of_derivative[value] = CellFormula::first_field + cells.fields.size();
    cells.fields.emplace_back("a derivative");
    cells.along.push_back(axis_of(value).value_or(Axis::x));
    cells.differentiated.push_back(
        as_cell_formula(linked.part(linked[value].operands), variables, used, {labels.front()}));
  }
  cells.program.results =
      cells.program.include(linked, linked.results, [&](int value) -> std::optional<int> {
        if (index_of_derivative.contains(value))
          return cells.program.variable(index_of_derivative.at(value), reads_fields);
        const Instruction& own = linked[value];
        if (own.op != Op::variable) return std::nullopt;
        return cells.program.variable(indices[static_cast<std::size_t>(own.number)], own.reads);
      });
  return cells;
}

}  // namespace

Formula::Formula(const Definitions& definitions, const std::vector<Expression>& expressions,
                 const Names& variables)
    : rows_({}) {
  // Each variable has a bit of Reads above reads_fields. So no instruction is frequent, and only
  // the instructions that read a changed variable run again.
  Linker linker(definitions, variables, [](std::size_t k) { return reads_fields << (1 + k % 16); });
  rows_ = RowProgram(linker.link(expressions));
  used_ = linker.used();
  point_.resize(variables.size());
}

void Formula::evaluate(std::span<const double> variables, double* results) {
  for (std::size_t k = 0; k < variables.size(); ++k) point_[k].constant = variables[k];
  rows_.run(point_, 1, {results, 1});
}

void Formula::evaluate(std::span<const Coefficient> variables, int n, Row results) {
  rows_.run(variables, n, results);
}

CellFormula compile_cells(const Definitions& definitions,
                          const std::vector<Expression>& expressions, const Names& fields,
                          Derivatives derivatives) {
  Names variables = field_variables;
  variables.insert(variables.end(), fields.begin(), fields.end());
  Linker linker(definitions, variables, CellFormula::reads_of, derivatives);
  const Program linked = linker.link(expressions);
  Names labels;
  for (const Expression& expression : expressions) labels.push_back(expression.label);
  return as_cell_formula(linked, variables, linker.used(), labels);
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

}  // namespace slipline
