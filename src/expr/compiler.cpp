#include "expr/compiler.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "expr/folding.hpp"
#include "expr/row_program.hpp"

namespace slipline {
namespace {

bool is_variadic(const SyntaxNode& node) {
  return node.op == Op::call &&
         entry_named(function_table(), node.name).arguments == Function::any_number;
}

/// One of min, max, sum and avg.
int add_variadic(Program& program, const std::string& name, const std::vector<int>& arguments) {
  if (arguments.size() == 1 && (program[arguments[0]].reads & reads_fields) != 0) {
    throw bad_input(
        "{0}(a) is just a: an expression sees one cell, and {0} combines its arguments, as in "
        "{0}(a, b). To record the {1} of a field over the domain, use [measure]",
        name,
        name == "avg"   ? "mean"
        : name == "sum" ? "integral"
                        : name);
  }
  const Op op = name == "min" ? Op::minimum : name == "max" ? Op::maximum : Op::add;
  int total = op == Op::add ? program.add(op, {program.constant(0), arguments[0]}) : arguments[0];
  for (std::size_t k = 1; k < arguments.size(); ++k) total = program.add(op, {total, arguments[k]});
  if (name != "avg") return total;
  return program.add(Op::divide, {total, program.constant(static_cast<double>(arguments.size()))});
}

/// A function that SIMD operations give to the bit is spelled out in those operations.
int add_operation(Program& program, const SyntaxNode& node, const std::vector<int>& operands) {
  static const std::map<std::string_view, Op> operations{
      {"abs", Op::abs}, {"sqrt", Op::sqrt}, {"floor", Op::floor}, {"pow", Op::power}};
  if (node.op != Op::call) return program.add(node.op, operands);
  const std::string& name = node.name;
  const int a = operands.front();
  const int b = operands.back();
  if (is_variadic(node)) return add_variadic(program, name, operands);
  if (operations.contains(name)) return program.add(operations.at(name), operands);
  if (name == "ceil") {
    return program.add(Op::negate, {program.add(Op::floor, {program.add(Op::negate, {a})})});
  }
  if (name == "sign") {
    const int zero = program.constant(0);
    return program.add(Op::subtract,
                       {program.add(Op::less, {zero, a}), program.add(Op::less, {a, zero})});
  }
  if (name == "mod") {
    const int turns = program.add(Op::floor, {program.add(Op::divide, {a, b})});
    return program.add(Op::subtract, {a, program.add(Op::multiply, {b, turns})});
  }
  if (name == "ln") return program.call("log", a);
  return program.add({Op::call, operands, 0, &entry_named(function_table(), name)});
}

Folded compile_operation(Program& program, const SyntaxNode& node,
                         const std::vector<Folded>& operands) {
  const auto add_to = [&](Program& into) {
    std::vector<int> values;
    for (const Folded& operand : operands) values.push_back(operand.add_to(into));
    return add_operation(into, node, values);
  };
  const auto is_number = [](const Folded& part) { return part.kind == Folded::Kind::number; };
  // A choice or a variadic function never folds; see folding.hpp before changing that.
  if (node.op == Op::choose || is_variadic(node)) return Folded::of_value(add_to(program));
  if (std::ranges::all_of(operands, is_number)) {
    Program constant;
    constant.results = {add_to(constant)};
    double number = 0;
    RowProgram(std::move(constant)).run({}, 1, {&number, 1});
    return Folded::of_number(number);
  }
  if (operands.size() == 2) {
    if (const auto folded = fold(program, node.op, operands[0], operands[1])) return *folded;
  }
  return Folded::of_value(add_to(program));
}

}  // namespace

int compile(Program& program, const SyntaxTree& tree, const std::map<std::string, int>& values) {
  std::vector<Folded> parts;  // one for each node
  for (const SyntaxNode& node : tree) {
    std::vector<Folded> operands;
    for (const int operand : node.operands) operands.push_back(parts[operand]);
    parts.push_back(node.op == Op::constant   ? Folded::of_number(node.number)
                    : node.op == Op::variable ? Folded::of_name(node.name, values.at(node.name))
                                              : compile_operation(program, node, operands));
  }
  return parts.back().add_to(program);
}

}  // namespace slipline
