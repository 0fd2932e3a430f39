// Random expressions, against the values that plain C++ gives while each is being written.
#include <cmath>
#include <random>

#include "expr/expression.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

/// Writes expressions with only the parentheses that precedence needs. The numbers are short binary
/// fractions, so folding is exact and the values must agree to the bit.
class ExpressionWriter {
 public:
  enum Level { choice, either, both, negation, comparison, sum, product, sign, power, primary };

  struct Sample {
    std::string text;
    double value;
    Level level = primary;

    /// The text as an operand that must bind at least as tightly as `least`.
    std::string at(Level least) const { return level >= least ? text : "(" + text + ")"; }
  };

  static constexpr double x = 0.75;
  static constexpr double y = -1.25;

  /// False if a part of the latest sample was not finite, where the sign of a zero would matter.
  bool is_finite() const { return is_finite_; }

  Sample write() {
    is_finite_ = true;
    return any(4);
  }

 private:
  Sample pick(const std::vector<Sample>& samples) { return samples[dice_() % samples.size()]; }

  Sample any(int depth) {
    if (depth == 0 || dice_() % 5 == 0) {
      return pick({{"x", x}, {"x", x}, {"y", y}, {"0", 0}, {"2", 2}, {".5", 0.5}, {"3.d0", 3}});
    }
    const Sample a = any(depth - 1);
    const Sample b = any(depth - 1);
    const Sample c = any(depth - 1);
    Sample sample = dice_() % 2 == 0   ? arithmetic(a, b)
                    : dice_() % 2 == 0 ? logic(a, b, c)
                                       : call(a, b, c);
    is_finite_ = is_finite_ && std::isfinite(sample.value);
    return sample;
  }

  Sample arithmetic(const Sample& a, const Sample& b) {
    return pick({{a.at(sum) + " + " + b.at(product), a.value + b.value, sum},
                 {a.at(sum) + "-" + b.at(product), a.value - b.value, sum},
                 {a.at(product) + "*" + b.at(sign), a.value * b.value, product},
                 {a.at(product) + "/4", a.value / 4, product},
                 {a.at(product) + "/(y + " + b.at(product) + ")", a.value / (y + b.value), product},
                 {"-" + a.at(sign), -a.value, sign},
                 {"+" + a.at(sign), a.value, sign},
                 {a.at(primary) + "^2", std::pow(a.value, 2), power},
                 {a.at(primary) + "^-x^2", std::pow(a.value, -(x * x)), power}});
  }

  Sample logic(const Sample& a, const Sample& b, const Sample& c) {
    const auto truth = [](bool holds) { return holds ? 1.0 : 0.0; };
    const bool is_a = a.value != 0;
    const bool is_b = b.value != 0;
    const std::string negated = a.at(negation);
    return pick({{a.at(either) + " ? " + b.text + " : " + c.text, is_a ? b.value : c.value, choice},
                 {a.at(either) + " or " + b.at(both), truth(is_a || is_b), either},
                 {a.at(both) + " && " + b.at(negation), truth(is_a && is_b), both},
                 {"not " + (negated.starts_with('(') ? "(" + a.text + ")" : negated), truth(!is_a),
                  negation},
                 {a.at(sum) + " >= " + b.at(sum), truth(a.value >= b.value), comparison},
                 {a.at(sum) + " < " + b.at(sum) + " <= " + c.at(sum),
                  truth(a.value < b.value && b.value <= c.value), comparison},
                 {a.at(sum) + " != " + b.at(sum) + " == " + c.at(sum),
                  truth(a.value != b.value && b.value == c.value), comparison}});
  }

  /// A function that rounds is given y + a, so that its result is never a number to fold.
  Sample call(const Sample& a, const Sample& b, const Sample& c) {
    const std::string all = fmt::format("({}, {}, {})", a.text, b.text, c.text);
    const std::string moved = "(y + " + a.at(product);
    return pick({{"min" + all, std::min({a.value, b.value, c.value})},
                 {"max" + all, std::max({a.value, b.value, c.value})},
                 {"avg" + all, (a.value + b.value + c.value) / 3},
                 {"if" + all, a.value != 0 ? b.value : c.value},
                 {"abs(" + a.text + ")", std::abs(a.value)},
                 {"ceil(" + a.text + ")", std::ceil(a.value)},
                 {"sin" + moved + ")", std::sin(y + a.value)},
                 {"hypot" + moved + ", " + b.text + ")", std::hypot(y + a.value, b.value)}});
  }

  std::mt19937 dice_{1};
  bool is_finite_ = true;
};

TEST(Grammar, RandomExpressionsHaveTheirObviousValues) {
  ExpressionWriter writer;
  for (int checked = 0; checked < 2000;) {
    const ExpressionWriter::Sample sample = writer.write();
    if (!writer.is_finite()) continue;
    double value = 0;
    Formula({}, {{sample.text, ""}}, {"x", "y"})
        .evaluate(std::array{ExpressionWriter::x, ExpressionWriter::y}, &value);
    ASSERT_EQ(value, sample.value) << sample.text;
    ++checked;
  }
}

}  // namespace
}  // namespace slipline::test
