// The chain rule, applied to the instructions of a Program.
#include <algorithm>

#include "expr/program.hpp"

namespace slipline {
namespace {

class Differentiator {
 public:
  /// The value of a derivative, or nullopt where the derivative is zero everywhere.
  using Slope = std::optional<int>;

  Differentiator(Program& program, std::size_t index) : program_(program) {
    for (int value = 0, count = program.size(); value < count; ++value) {
      const Instruction& own = program[value];
      const bool is_the_variable =
          own.op == Op::variable && own.number == static_cast<double>(index);
      slopes_.push_back(is_the_variable ? one_ : follows(own) ? slope_of(value) : Slope());
    }
  }

  Slope of(int value) const { return slopes_[value]; }

 private:
  bool follows(const Instruction& instruction) const {
    return std::ranges::any_of(instruction.operands, [&](int k) { return of(k).has_value(); });
  }

  int add(Op op, std::vector<int> operands) { return program_.add(op, std::move(operands)); }

  Slope sum(Slope a, Slope b) { return a && b ? add(Op::add, {*a, *b}) : a ? a : b; }
  Slope minus(Slope a) { return a ? add(Op::negate, {*a}) : a; }
  Slope times(Slope a, int factor) {
    return !a ? a : *a == one_ ? factor : add(Op::multiply, {*a, factor});
  }
  Slope choose(int condition, Slope a, Slope b) {
    return a || b ? add(Op::choose, {condition, a.value_or(zero_), b.value_or(zero_)}) : a;
  }
  /// A product whose factor may be infinite where the slope is zero, as in sqrt(u^2 + v^2) at rest.
  Slope times_steep(Slope a, int factor) { return a ? choose(*a, times(a, factor), {}) : a; }

  Slope slope_of(int value) {
    const Instruction own(program_[value]);  // NOLINT(performance-*): the program is about to grow
    const int a = own.operands.front();
    const int b = own.operands.back();
    switch (own.op) {
      case Op::add:
        return sum(of(a), of(b));
      case Op::subtract:
        return sum(of(a), minus(of(b)));
      case Op::multiply:
        return sum(times(of(a), b), times(of(b), a));
      case Op::divide:
        return times(sum(of(a), minus(times(of(b), value))), add(Op::divide, {one_, b}));
      case Op::power: {
        const int lowered = add(Op::power, {a, add(Op::subtract, {b, one_})});
        return sum(times_steep(of(a), add(Op::multiply, {b, lowered})),
                   times(of(b), add(Op::multiply, {value, program_.call("log", a)})));
      }
      case Op::minimum:
        return choose(add(Op::less, {b, a}), of(b), of(a));
      case Op::maximum:
        return choose(add(Op::less, {a, b}), of(b), of(a));
      case Op::negate:
        return minus(of(a));
      case Op::abs:
        return choose(add(Op::less, {a, zero_}), minus(of(a)), of(a));
      case Op::sqrt:
        return times_steep(of(a), add(Op::divide, {program_.constant(0.5), value}));
      case Op::choose:
        return choose(a, of(own.operands[1]), of(b));
      case Op::call:
        return slope_of_call(value, own);
      default:
        return {};
    }
  }

  Slope slope_of_call(int value, const Instruction& own) {
    const std::string& name = own.function->name;
    const int a = own.operands.front();
    if (name == "rint" || name == "random") return {};
    if (name == "exp") return times(of(a), value);
    if (name == "log") return times(of(a), add(Op::divide, {one_, a}));
    if (name == "sin") return times(of(a), program_.call("cos", a));
    if (name == "cos") return minus(times(of(a), program_.call("sin", a)));
    if (name == "tanh") {
      return times(of(a), add(Op::subtract, {one_, add(Op::multiply, {value, value})}));
    }
    Slope total;
    double argument = 0;
    for (const int operand : own.operands) {
      const int partial = program_.add({Op::slope, own.operands, argument++, own.function});
      total = sum(total, times(of(operand), partial));
    }
    return total;
  }

  Program& program_;
  int zero_ = program_.constant(0);
  int one_ = program_.constant(1);
  std::vector<Slope> slopes_;
};

}  // namespace

std::vector<std::optional<int>> differentiate(Program& program, std::size_t index) {
  const Differentiator derivatives(program, index);
  std::vector<std::optional<int>> slopes;
  for (const int result : program.results) slopes.push_back(derivatives.of(result));
  return slopes;
}

}  // namespace slipline
