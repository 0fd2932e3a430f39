#include "expr/byte_code.hpp"

#include <muParser.h>

#include <algorithm>
#include <stdexcept>

namespace slipline {
namespace {

int add_binary(Program& program, mu::ECmdCode code, int a, int b) {
  static const std::map<mu::ECmdCode, Op> operations{
      {mu::cmADD, Op::add},    {mu::cmSUB, Op::subtract}, {mu::cmMUL, Op::multiply},
      {mu::cmDIV, Op::divide}, {mu::cmPOW, Op::power},    {mu::cmLE, Op::less_equal},
      {mu::cmLT, Op::less},    {mu::cmEQ, Op::equal},     {mu::cmNEQ, Op::unequal},
      {mu::cmLAND, Op::both},  {mu::cmLOR, Op::either}};
  if (code == mu::cmGT) return program.add(Op::less, {b, a});
  if (code == mu::cmGE) return program.add(Op::less_equal, {b, a});
  return program.add(operations.at(code), {a, b});
}

/// Of a value, a link, a value, and so on.
int add_chain(Program& program, const std::vector<int>& items) {
  constexpr std::array links{mu::cmLT, mu::cmLE, mu::cmGT, mu::cmGE, mu::cmEQ, mu::cmNEQ};
  int holds = program.constant(1);
  for (std::size_t k = 0; k + 2 < items.size(); k += 2) {
    const mu::ECmdCode link = links.at(static_cast<std::size_t>(program[items[k + 1]].number));
    holds = program.add(Op::both, {holds, add_binary(program, link, items[k], items[k + 2])});
  }
  return holds;
}

/// A function that SIMD operations give to the bit is spelled out in them.
int add_call(Program& program, const Function& function, const std::vector<int>& arguments) {
  static const std::map<std::string_view, Op> operations{{"_minus", Op::negate},
                                                         {"abs", Op::abs},
                                                         {"sqrt", Op::sqrt},
                                                         {"floor", Op::floor},
                                                         {"pow", Op::power}};
  const std::string& name = function.name;
  const int a = arguments.front();
  const int b = arguments.back();
  const auto fold = [&](Op op, int value, std::size_t first) {
    for (std::size_t k = first; k < arguments.size(); ++k)
      value = program.add(op, {value, arguments[k]});
    return value;
  };
  if (operations.contains(name)) return program.add(operations.at(name), arguments);
  if (name == "_plus") return a;
  if (name == "_chain") return add_chain(program, arguments);
  if (name == "min" || name == "max") return fold(name == "min" ? Op::minimum : Op::maximum, a, 1);
  if (name == "sum") return fold(Op::add, program.constant(0), 0);
  if (name == "avg") {
    return program.add(Op::divide, {fold(Op::add, program.constant(0), 0),
                                    program.constant(static_cast<double>(arguments.size()))});
  }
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
  if (name == "ln") return program.call("log", a);  // they share their address
  return program.add({Op::call, arguments, 0, &function});
}

// NOLINTBEGIN(cppcoreguidelines-pro-type-union-access): muParser's tokens are unions

/// A token that reads a variable may also scale it, or raise it to a small power.
int add_variable(Program& program, const mu::SToken& token, int variable) {
  if (token.Cmd == mu::cmVARMUL) {
    const int product = program.add(Op::multiply, {variable, program.constant(token.Val.data)});
    // Adding 0 only turns -0 into 0, which is not worth a pass over every cell.
    if (token.Val.data2 == 0 && program[product].is_frequent()) return product;
    return program.add(Op::add, {product, program.constant(token.Val.data2)});
  }
  int power = variable;
  const int exponent = token.Cmd == mu::cmVAR ? 1 : 2 + (token.Cmd - mu::cmVARPOW2);
  for (int k = 1; k < exponent; ++k) power = program.add(Op::multiply, {power, variable});
  return power;
}

}  // namespace

int append_byte_code(Program& program, const mu::Parser& parser,
                     const std::map<const double*, int>& values) {
  std::vector<int> stack;
  const auto take = [&](int count) {
    std::vector<int> operands(stack.end() - count, stack.end());
    stack.erase(stack.end() - count, stack.end());
    return operands;
  };
  for (const mu::SToken* token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
    const mu::ECmdCode code = token->Cmd;
    if (code == mu::cmIF || code == mu::cmELSE) continue;  // their values wait for cmENDIF
    if (code == mu::cmENDIF) {
      stack.push_back(program.add(Op::choose, take(3)));
    } else if (code == mu::cmVAL) {
      stack.push_back(program.constant(token->Val.data2));
    } else if (code == mu::cmFUNC) {
      const auto function =
          std::ranges::find(function_table(), token->Fun.cb._pRawFun, &Function::address);
      stack.push_back(add_call(program, *function, take(std::abs(token->Fun.argc))));
    } else if (code <= mu::cmLOR) {
      const std::vector<int> operands = take(2);
      stack.push_back(add_binary(program, code, operands[0], operands[1]));
    } else if (code >= mu::cmVAR && code <= mu::cmVARMUL) {
      stack.push_back(add_variable(program, *token, values.at(token->Val.ptr)));
    } else {
      throw std::logic_error("muParser's byte code has a token that is not known");
    }
  }
  return stack.back();
}

// NOLINTEND(cppcoreguidelines-pro-type-union-access)

}  // namespace slipline
