#include "expr/folding.hpp"

#include <cmath>

namespace slipline {

int Folded::add_to(Program& program) const {
  if (kind == Kind::number) return program.constant(offset);
  if (kind != Kind::linear) return value;
  const int product =
      scale == 1 ? value : program.add(Op::multiply, {value, program.constant(scale)});
  // Adding 0 only turns -0 into 0, which is not worth a pass over every cell at every step.
  if (offset == 0 && program[product].is_frequent()) return product;
  return program.add(Op::add, {product, program.constant(offset)});
}

std::optional<Folded> fold(Program& program, Op op, const Folded& a, const Folded& b) {
  using Kind = Folded::Kind;
  if (a.kind == Kind::other || b.kind == Kind::other) return std::nullopt;
  const Folded& named = a.kind == Kind::number ? b : a;
  const Folded& rest = a.kind == Kind::number ? a : b;
  const auto linear = [&](double scale, double offset) {
    return Folded{Kind::linear, named.value, named.name, scale, offset};
  };
  if (rest.kind != Kind::number && rest.name != named.name) return std::nullopt;
  if (op == Op::add) return linear(a.scale + b.scale, a.offset + b.offset);
  if (op == Op::subtract) return linear(a.scale - b.scale, a.offset - b.offset);

  if (rest.kind != Kind::number) return std::nullopt;
  const double number = rest.offset;
  if (op == Op::multiply) {
    return named.kind == Kind::name ? linear(0 + number, 0)
                                    : linear(named.scale * number, named.offset * number);
  }
  if (op == Op::divide && a.kind == Kind::linear && number != 0) {
    return linear(a.scale / number, a.offset / number);
  }
  if (op == Op::power && a.kind == Kind::name && number >= 0 && number <= 4 &&
      number == std::floor(number)) {
    if (number <= 1) return number == 0 ? Folded::of_number(1) : a;
    int power = a.value;
    for (int k = 1; k < number; ++k) power = program.add(Op::multiply, {power, a.value});
    return Folded::of_value(power);
  }
  return std::nullopt;
}

}  // namespace slipline
