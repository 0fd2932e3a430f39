#include "expr/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <slipline/detail/statistics.hpp>

#include "base/text.hpp"

namespace slipline {
namespace {

constexpr ValueRange anything{-infinity, infinity, true};

ValueRange hull_of(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double each) { return std::isnan(each); })) return anything;
  return {std::min(values), std::max(values)};
}

ValueRange magnitude_of(ValueRange a) {
  return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)};
}

ValueRange verdict(bool always, bool never) {
  return {always ? 1.0 : 0.0, never ? 0.0 : 1.0};
}

/// A function that only rises or only falls between `least` and `most`, and has no value elsewhere.
template <class Function>
ValueRange monotonic(ValueRange a, Function function, double least = -infinity,
                     double most = infinity) {
  ValueRange result = hull_of(
      {function(std::clamp(a.low, least, most)), function(std::clamp(a.high, least, most))});
  result.may_be_nan = result.may_be_nan || a.low < least || a.high > most;
  return result;
}

ValueRange power_of(ValueRange base, ValueRange exponent) {
  const double n = exponent.low;
  const auto raised = [n](double value) { return std::pow(value, n); };
  if (n != exponent.high) {
    if (!(base.low > 0)) return anything;
    return hull_of({raised(base.low), raised(base.high), std::pow(base.low, exponent.high),
                    std::pow(base.high, exponent.high)});
  }
  if (n != std::floor(n)) return monotonic(base, raised, 0);
  if (std::fmod(n, 2) == 0) return monotonic(magnitude_of(base), raised);
  return n > 0 || base.is_never_zero() ? monotonic(base, raised) : anything;
}

ValueRange cosine_of(ValueRange a) {
  const auto passes = [&](double angle) {
    constexpr double turn = 2 * std::numbers::pi;
    return std::ceil((a.low - angle) / turn) <= (a.high - angle) / turn;
  };
  const ValueRange ends = hull_of({std::cos(a.low), std::cos(a.high)});
  return {passes(std::numbers::pi) ? -1 : ends.low, passes(0) ? 1 : ends.high, ends.may_be_nan};
}

ValueRange call_of(const Function& function, ValueRange a, ValueRange b) {
  const std::string_view name = function.name;
  const auto value = [&](double argument) { return function.value(&argument); };
  constexpr double right_angle = std::numbers::pi / 2;
  if (name == "hypot")
    return {std::hypot(magnitude_of(a).low, magnitude_of(b).low),
            std::hypot(magnitude_of(a).high, magnitude_of(b).high)};
  if (name == "cos") return cosine_of(a);
  if (name == "sin") return cosine_of({a.low - right_angle, a.high - right_angle});
  if (name == "tan") return cosine_of(a).is_never_zero() ? monotonic(a, value) : anything;
  if (name == "atan2") {
    if (!a.is_never_zero() && b.low <= 0) return {-std::numbers::pi, std::numbers::pi};
    return hull_of({std::atan2(a.low, b.low), std::atan2(a.low, b.high), std::atan2(a.high, b.low),
                    std::atan2(a.high, b.high)});
  }
  if (name == "random") return {0, 1};
  if (name == "cosh") return monotonic(magnitude_of(a), value);
  if (name == "acosh") return monotonic(a, value, 1);
  if (name == "acos" || name == "asin" || name == "atanh") return monotonic(a, value, -1, 1);
  if (name.starts_with("log")) return monotonic(a, value, 0);
  static const Names one_way{"asinh", "atan", "erf", "erfc", "exp", "rint", "sinh", "tanh"};
  return contains(one_way, name) ? monotonic(a, value) : anything;
}

/// Of operands that are no NaN.
ValueRange arithmetic_of(const Instruction& instruction, ValueRange a, ValueRange b) {
  switch (instruction.op) {
    case Op::add:
      return hull_of({a.low + b.low, a.high + b.high});
    case Op::subtract:
      return hull_of({a.low - b.high, a.high - b.low});
    case Op::multiply:
      if (instruction.operands[0] == instruction.operands[1]) return power_of(a, {2, 2});
      return hull_of({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
    case Op::divide:
      return b.is_never_zero()
                 ? hull_of({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high})
                 : anything;
    case Op::power:
      return power_of(a, b);
    case Op::minimum:
      return b.may_be_nan ? ValueRange{min(a.low, b.low), a.high}
                          : ValueRange{min(a.low, b.low), min(a.high, b.high)};
    case Op::maximum:
      return b.may_be_nan ? ValueRange{a.low, max(a.high, b.high)}
                          : ValueRange{max(a.low, b.low), max(a.high, b.high)};
    case Op::negate:
      return {-a.high, -a.low};
    case Op::abs:
      return magnitude_of(a);
    case Op::sqrt:
      return monotonic(
          a, [](double value) { return std::sqrt(value); }, 0);
    case Op::floor:
      return {std::floor(a.low), std::floor(a.high)};
    case Op::call:
      return call_of(*instruction.function, a, b);
    default:
      return anything;
  }
}

ValueRange operation_of(const Instruction& instruction, const std::vector<ValueRange>& values) {
  const ValueRange a = values[instruction.operands.front()];
  const ValueRange b = values[instruction.operands.back()];
  const bool is_sound = !a.may_be_nan && !b.may_be_nan;
  const bool are_apart = a.high < b.low || b.high < a.low;
  const bool are_one = is_sound && a.low == b.high && a.high == b.low;
  switch (instruction.op) {
    case Op::less:
      return verdict(is_sound && a.high < b.low, a.low >= b.high);
    case Op::less_equal:
      return verdict(is_sound && a.high <= b.low, a.low > b.high);
    case Op::equal:
      return verdict(are_one, are_apart);
    case Op::unequal:
      return verdict(are_apart, are_one);
    case Op::both:
      return verdict(a.is_never_zero() && b.is_never_zero(), a.is_zero() || b.is_zero());
    case Op::either:
      return verdict(a.is_never_zero() || b.is_never_zero(), a.is_zero() && b.is_zero());
    case Op::choose: {
      const ValueRange then = values[instruction.operands[1]];
      if (a.is_zero() || a.is_never_zero()) return a.is_zero() ? b : then;
      return {min(then.low, b.low), max(then.high, b.high), then.may_be_nan || b.may_be_nan};
    }
    default:
      ValueRange result = arithmetic_of(instruction, a, b);
      result.may_be_nan = result.may_be_nan || !is_sound;
      return result;
  }
}

}  // namespace

ValueRange bounds_of(const Program& program, std::span<const ValueRange> variables,
                     std::vector<ValueRange>& values) {
  values.resize(static_cast<std::size_t>(program.size()));
  for (int k = 0; k < program.size(); ++k) {
    const Instruction& own = program[k];
    values[k] = own.op == Op::constant   ? hull_of({own.number})
                : own.op == Op::variable ? variables[static_cast<std::size_t>(own.number)]
                                         : operation_of(own, values);
  }
  return values[program.results.front()];
}

}  // namespace slipline
