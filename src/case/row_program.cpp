#include "case/row_program.hpp"

#include <stdexcept>

namespace slipline {
namespace {

/// The points that are worked on at once, so that the registers stay in cache.
int points_at_once(std::size_t instructions) {
  return instructions <= 256 ? 16 * margin : margin;
}

Batch truth(const Mask& holds) {
  return select(holds, Batch(1.0), Batch(0.0));
}

}  // namespace

RowProgram::RowProgram(std::span<const double* const> variables) {
  for (const double* address : variables) named_[address] = add({mu::cmVAR});
}

int RowProgram::add(Instruction instruction) {
  instructions_.push_back(std::move(instruction));
  return static_cast<int>(instructions_.size()) - 1;
}

// NOLINTBEGIN(cppcoreguidelines-pro-type-union-access): muParser's tokens are unions
int RowProgram::add_variable(const mu::SToken& token) {
  const int variable = named_.at(token.Val.ptr);
  if (token.Cmd == mu::cmVARMUL) {
    const int product = add({mu::cmMUL, {variable, add({mu::cmVAL, {}, token.Val.data})}});
    return add({mu::cmADD, {product, add({mu::cmVAL, {}, token.Val.data2})}});
  }
  int power = variable;
  const int exponent = token.Cmd == mu::cmVAR ? 1 : 2 + (token.Cmd - mu::cmVARPOW2);
  for (int k = 1; k < exponent; ++k) power = add({mu::cmMUL, {power, variable}});
  return power;
}

void RowProgram::append(const mu::Parser& parser, const double* result) {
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
      stack.push_back(add({mu::cmIF, take(3)}));
    } else if (code == mu::cmVAL) {
      stack.push_back(add({code, {}, token->Val.data2}));
    } else if (code == mu::cmFUNC) {
      stack.push_back(
          add({code, take(abs(token->Fun.argc)), 0, token->Fun.cb, token->Fun.argc < 0}));
    } else if (code <= mu::cmLOR) {
      stack.push_back(add({code, take(2)}));
    } else if (code >= mu::cmVAR && code <= mu::cmVARMUL) {
      stack.push_back(add_variable(*token));
    } else {
      throw std::logic_error("muParser's byte code has a token that is not known");
    }
  }
  named_[result] = stack.back();
}
// NOLINTEND(cppcoreguidelines-pro-type-union-access)

void RowProgram::run(std::span<const Coefficient> variables, int n, Row results) {
  const int chunk = points_at_once(instructions_.size());
  registers_.resize(instructions_.size());
  storage_.resize(instructions_.size() * static_cast<std::size_t>(chunk));
  for (int first = 0; first < n; first += chunk) {
    const int count = std::min(chunk, n - first);
    for (std::size_t k = 0; k < instructions_.size(); ++k) {
      const Instruction& instruction = instructions_[k];
      double* own = &storage_[k * static_cast<std::size_t>(chunk)];
      const bool is_variable = instruction.code == mu::cmVAR;
      if (is_variable && k < variables.size() && variables[k].run != nullptr) {
        registers_[k] = {variables[k].run + first, 1};
        continue;
      }
      int step = 0;
      for (std::size_t m = 0; m < instruction.operands.size(); ++m)
        step |= operand(instruction, m).step;
      registers_[k] = {own, step};
      if (step == 0 && first > 0) continue;
      if (is_variable) {
        store(own, Batch(k < variables.size() ? variables[k].constant : 0));
        continue;
      }
      execute(instruction, step == 0 ? 1 : count, own);
      if (step == 0) store(own, Batch(*own));
    }
    int v = 0;
    for (const int number : results_) {
      const Register value = *(registers_.begin() + number);
      double* out = results[v++] + first;
      for_each_batch(
          count, [&](int i, auto inside) { store(out + i, inside(value.at(i), load(out + i))); });
    }
  }
}

void RowProgram::execute(const Instruction& instruction, int n, double* out) const {
  const Batch zero(0.0);
  const auto each = [&](auto operation) {
    const Register a = operand(instruction, 0);
    const Register b = operand(instruction, 1);
    for (int i = 0; i < n; i += lanes) store(out + i, operation(a.at(i), b.at(i)));
  };
  const auto test = [&](auto comparison) {
    each([&](const Batch& a, const Batch& b) { return truth(comparison(a, b)); });
  };
  switch (instruction.code) {
    case mu::cmVAL:
      return store(out, Batch(instruction.constant));
    case mu::cmADD:
      return each(std::plus());
    case mu::cmSUB:
      return each(std::minus());
    case mu::cmMUL:
      return each(std::multiplies());
    case mu::cmDIV:
      return each(std::divides());
    case mu::cmLE:
      return test(std::less_equal());
    case mu::cmGE:
      return test(std::greater_equal());
    case mu::cmLT:
      return test(std::less());
    case mu::cmGT:
      return test(std::greater());
    case mu::cmEQ:
      return test(std::equal_to());
    // xsimd's != is false for a NaN on some processors, and C++'s is true.
    case mu::cmNEQ:
      return test([](const Batch& a, const Batch& b) { return !(a == b); });
    case mu::cmLAND:
      return test([&](const Batch& a, const Batch& b) { return !(a == zero || b == zero); });
    case mu::cmLOR:
      return test([&](const Batch& a, const Batch& b) { return !(a == zero && b == zero); });
    case mu::cmIF: {
      const Register condition = operand(instruction, 0);
      const Register then = operand(instruction, 1);
      const Register otherwise = operand(instruction, 2);
      for (int i = 0; i < n; i += lanes) {
        store(out + i, select(condition.at(i) == zero, otherwise.at(i), then.at(i)));
      }
      return;
    }
    default:
      return call(instruction, n, out);
  }
}

/// Point by point, with the library's own functions.
void RowProgram::call(const Instruction& instruction, int n, double* out) const {
  const mu::generic_callable_type function = instruction.function;
  const auto each = [&](auto value_at) {
    for (int i = 0; i < n; ++i) {
      out[i] = value_at([&](std::size_t k) {
        const Register& from = operand(instruction, k);
        return from.values[std::ptrdiff_t{i} * from.step];
      });
    }
  };
  const std::size_t count = instruction.operands.size();
  if (instruction.code == mu::cmPOW) return each([](auto a) { return pow(a(0), a(1)); });
  if (instruction.takes_any_number) {
    std::vector<double> all(count);
    return each([&](auto a) {
      for (std::size_t k = 0; k < count; ++k) all[k] = a(k);
      return function.call_multfun(all.data(), static_cast<int>(count));
    });
  }
  if (count == 0) return each([&](auto /*a*/) { return function.call_fun<0>(); });
  if (count == 1) return each([&](auto a) { return function.call_fun<1>(a(0)); });
  if (count == 2) return each([&](auto a) { return function.call_fun<2>(a(0), a(1)); });
  if (count == 3) return each([&](auto a) { return function.call_fun<3>(a(0), a(1), a(2)); });
  throw std::logic_error("a function has a number of arguments that is not known");
}

}  // namespace slipline
