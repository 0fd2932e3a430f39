#include "expr/row_program.hpp"

#include <bit>

#include "expr/batch_functions.hpp"

namespace slipline {
namespace {

Batch truth(const Mask& holds) {
  return select(holds, Batch(1.0), Batch(0.0));
}

double central_slope(const Function& function, std::array<double, 3> arguments, std::size_t k) {
  const double size = max(max(abs(arguments[0]), abs(arguments[1])), abs(arguments[2]));
  const double middle = arguments.at(k);
  const double reach = 1e-6 * (size > 1e-100 ? size : 1);
  arguments.at(k) = middle + reach;
  const double above = function.value(arguments.data());
  arguments.at(k) = middle - reach;
  return (above - function.value(arguments.data())) / (2 * reach);
}

}  // namespace

RowProgram::RowProgram(Program program)
    : program_(std::move(program)),
      chunk_(margin * (program_.size() <= 24    ? 32
                       : program_.size() <= 256 ? 16
                                                : 2)),
      registers_(static_cast<std::size_t>(program_.size())),
      storage_(registers_.size() * static_cast<std::size_t>(chunk_)) {
  for (int value = 0; value < program_.size(); ++value) {
    const Instruction& instruction = program_[value];
    if (instruction.reads != 0) {
      (instruction.op == Op::variable ? variables_ : operations_).push_back(value);
      continue;
    }
    registers_[value].values = storage(value);
    *storage(value) = instruction.number;
    if (instruction.op != Op::constant) execute(instruction, 1, storage(value));
    store(storage(value), Batch(*storage(value)));
  }
}

Reads RowProgram::take(std::span<const Coefficient> variables, int first) {
  Reads changed = 0;
  for (const int value : variables_) {
    const Coefficient& given = variables[static_cast<std::size_t>(program_[value].number)];
    Register& held = registers_[value];
    if (given.run != nullptr) {
      held = {given.run + first, 1};
    } else if (held.values == storage(value) && std::bit_cast<std::uint64_t>(*held.values) ==
                                                    std::bit_cast<std::uint64_t>(given.constant)) {
      continue;
    } else {
      held = {storage(value), 0};
      store(storage(value), Batch(given.constant));
    }
    changed |= program_[value].reads;
  }
  return changed;
}

bool RowProgram::run(std::span<const Coefficient> variables, int n, Row results) {
  Batch poison(0.0);
  for (int first = 0; first < n; first += chunk_) {
    const int count = std::min(chunk_, n - first);
    const Reads changed = take(variables, first);
    for (const int value : operations_) {
      const Instruction& instruction = program_[value];
      if ((instruction.reads & changed) == 0) continue;
      int step = 0;
      for (const int source : instruction.operands) step |= registers_[source].step;
      if (step == 0 && first > 0) continue;
      double* own = storage(value);
      registers_[value] = {own, step};
      execute(instruction, step == 0 ? 1 : count, own);
      if (step == 0) store(own, Batch(*own));
    }
    int v = 0;
    for (const int value : program_.results) {
      const Register result = registers_[value];
      double* out = results[v++] + first;
      int i = 0;
      for (; i + lanes <= count; i += lanes) {
        store(out + i, result.at(i));
        poison += result.at(i) * 0.0;
      }
      for (; i < count; ++i) poison += (out[i] = result.of_point(i)) * 0.0;
    }
  }
  return all(poison == Batch(0.0));
}

void RowProgram::execute(const Instruction& instruction, int n, double* out) const {
  const Batch zero(0.0);
  const Register first = operand(instruction, 0);
  const Register last = operand(instruction, instruction.operands.size() - 1);
  const auto each = [&](auto operation) {
    for (int i = 0; i < n; i += lanes) store(out + i, operation(first.at(i), last.at(i)));
  };
  const auto test = [&](auto comparison) {
    each([&](const Batch& a, const Batch& b) { return truth(comparison(a, b)); });
  };
  switch (instruction.op) {
    case Op::add:
      return each(std::plus());
    case Op::subtract:
      return each(std::minus());
    case Op::multiply:
      return each(std::multiplies());
    case Op::divide:
      return each(std::divides());
    // As in std::min and std::max, the first operand wins a tie or a comparison with a NaN.
    case Op::minimum:
      return each([](const Batch& a, const Batch& b) { return select(b < a, b, a); });
    case Op::maximum:
      return each([](const Batch& a, const Batch& b) { return select(a < b, b, a); });
    case Op::abs:
      return each([&](const Batch& a, const Batch& /*a*/) { return select(a >= zero, a, -a); });
    case Op::negate:
      return each([](const Batch& a, const Batch& /*a*/) { return -1.0 * a; });
    case Op::sqrt:
      return each([](const Batch& a, const Batch& /*a*/) { return sqrt(a); });
    case Op::floor:
      return each([](const Batch& a, const Batch& /*a*/) { return floor(a); });
    case Op::less:
      return test(std::less());
    case Op::less_equal:
      return test(std::less_equal());
    case Op::equal:
      return test(std::equal_to());
    // xsimd's != is false for a NaN on some processors, and C++'s is true.
    case Op::unequal:
      return test([](const Batch& a, const Batch& b) { return !(a == b); });
    case Op::both:
      return test([&](const Batch& a, const Batch& b) { return !(a == zero || b == zero); });
    case Op::either:
      return test([&](const Batch& a, const Batch& b) { return !(a == zero && b == zero); });
    case Op::choose: {
      const Register then = operand(instruction, 1);
      for (int i = 0; i < n; i += lanes) {
        store(out + i, select(first.at(i) == zero, last.at(i), then.at(i)));
      }
      return;
    }
    case Op::power:
      return raise(instruction, n, out);
    default:
      return call(instruction, n, out);
  }
}

void RowProgram::raise(const Instruction& instruction, int n, double* out) const {
  const Register base = operand(instruction, 0);
  const Register exponent = operand(instruction, 1);
  const double halves = 2 * exponent.of_point(0);
  const bool is_one_exponent =
      (program_[instruction.operands[1]].reads & (reads_x | reads_fields)) == 0;
  if (!instruction.is_frequent()) {
    for (int i = 0; i < n; ++i) out[i] = pow(base.of_point(i), exponent.of_point(i));
  } else if (is_one_exponent && abs(halves) <= 32 && halves == floor(halves)) {
    for (int i = 0; i < n; i += lanes)
      store(out + i, batch_power(base.at(i), static_cast<int>(halves)));
  } else {
    for (int i = 0; i < n; i += lanes) store(out + i, batch_power(base.at(i), exponent.at(i)));
  }
}

void RowProgram::call(const Instruction& instruction, int n, double* out) const {
  const Function& function = *instruction.function;
  const bool is_slope = instruction.op == Op::slope;
  if (const BatchFunction fast =
          instruction.is_frequent() && !is_slope ? batch_function(function.name) : nullptr) {
    const Register argument = operand(instruction, 0);
    for (int i = 0; i < n; i += lanes) store(out + i, fast(argument.at(i)));
    return;
  }
  std::array<double, 3> arguments{};
  for (int i = 0; i < n; ++i) {
    for (std::size_t k = 0; k < instruction.operands.size(); ++k)
      arguments.at(k) = operand(instruction, k).of_point(i);
    out[i] = is_slope
                 ? central_slope(function, arguments, static_cast<std::size_t>(instruction.number))
                 : function.value(arguments.data());
  }
}

}  // namespace slipline
