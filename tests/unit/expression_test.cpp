#include "expr/expression.hpp"

#include <numbers>

#include "io/case/definitions.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

Definitions define(const std::string& text) {
  const Value table = parse_toml(text, "case.toml");
  return read_definitions(&table);
}

double constant(const std::string& text) {
  return evaluate_constant({}, {text, "here"});
}

TEST(Expression, ReadsAsMathematicsDoes) {
  EXPECT_EQ(constant("pi"), std::numbers::pi);
  EXPECT_EQ(constant("-2^2"), -4);
  EXPECT_EQ(constant("2^3^2"), 512);
  EXPECT_EQ(constant("1/6"), 1.0 / 6);
  EXPECT_EQ(constant("mod(-1, 10)"), 9);
  EXPECT_EQ(constant("max(1, min(5, 3))"), 3);
  EXPECT_EQ(constant("sqrt (4) +\n 1"), 3);
  EXPECT_EQ(constant("1 <= 2 && 2 != 3 ? 7 : 8"), 7);
  EXPECT_DOUBLE_EQ(constant("log(exp(2))"), 2);
}

TEST(Expression, FunctionsAreAsAccurateAsTheCLibrary) {
  EXPECT_DOUBLE_EQ(constant("asinh(-1e8)"), -std::log(2e8));
  EXPECT_DOUBLE_EQ(constant("acosh(1e200)"), std::log(2e200));
  EXPECT_EQ(constant("atanh(1e-20)"), 1e-20);
  for (int k = -60; k <= 60; ++k) EXPECT_EQ(constant(fmt::format("log2(2^{})", k)), k);
  EXPECT_EQ(constant("rint(2.5)"), 2);
  EXPECT_EQ(constant("rint(0.49999999999999994)"), 0);
}

TEST(Expression, RoundsAsReleasedCasesExpect) {
  // The right-hand sides differ in the last digits from the expressions as they are written.
  const double x = 0.31;
  const std::vector<std::pair<std::string, double>> cases{{"3*(x - 0.1)", x * 3 - 0.1 * 3},
                                                          {"7*x/3", x * (7.0 / 3)},
                                                          {"0.1*x + 0.7*x", x * (0.1 + 0.7)},
                                                          {"x^4", x * x * x * x}};
  for (const auto& [text, expected] : cases) {
    double value = 0;
    Formula({}, {{text, ""}}, {"x"}).evaluate(std::array{x}, &value);
    EXPECT_EQ(value, expected) << text;
  }
}

TEST(Expression, RefusalsSayWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0,4", "decimal comma"},
      {"2 * (0,4)", "decimal comma"},
      {"x = 0.5 ? 1 : 2", "'=='"},
      {"2**3", "'^'"},
      {"sine(1)", "'sin'"},
      {"2 * Pi", "'pi'"},
      {"(1 + 2", "parenthesis"},
      {" ", "empty"},
      {"1 \u2212 2", "not ASCII"},
      {"1/0", "not a finite number"},
      {"rnd()", "random(seed)"},
      {"1e999", "too large"},
      {"1 +", "missing at the end"},
      {"1 + * 2", "missing at character 5"},
      {"1 ? 2", "c ? a : b"},
      {"1 : 2", "c ? a : b"},
      {"1 # one", "'#' at character 3"},
      {"2 * sin", "sin(...)"},
      {"atan2(1)", "takes 2 arguments, not 1"},
      {"max()", "at least one"},
      {"2 * x", "constant"},
      {std::string(99, '(') + "1" + std::string(99, ')'), "deep"}};
  for (const auto& [text, cause] : cases) {
    EXPECT_TRUE(mentions(refusal([text = text] { constant(text); }), {"here", cause}));
  }
}

TEST(Expression, AFieldIsNotReducedOverTheDomain) {
  const Names burgers{"equations.system=burgers", "grid.x={range=[0, 1], cells=8}", "initial.u=x",
                      "time.end=0.1", "define.energy=u^2/2"};
  for (const char* source : {"1 - avg(u)", "min(u)", "max(abs(u) + x)", "sum(energy)"}) {
    const Names keys = burgers + Names{fmt::format("source.u={}", source)};
    EXPECT_TRUE(mentions(refusal([&] { make_case("", keys); }), {"source.u", "[measure]"}));
  }
  EXPECT_NO_THROW(make_case("", burgers + Names{"source.u=avg(u, 1) + max(x) + sum(2)"}));
}

TEST(Formula, DefinitionsComeInAnyOrderAndFollowEveryVariable) {
  Formula formula(define("a = 'b * x'\nb = 'c + t'\nc = 2"), {{"a + y", ""}, {"b", ""}},
                  {"x", "y", "t"});
  // Each point changes a different set of variables, or none.
  for (const auto& [x, y, t] : std::vector<std::array<double, 3>>{
           {1, 2, 3}, {1, 2, 3}, {4, 2, 3}, {4, 5, 3}, {4, 5, 6}, {0, 0, 0}, {1, 2, 3}}) {
    std::array<double, 2> results{};
    formula.evaluate(std::array{x, y, t}, results.data());
    EXPECT_EQ(results[0], (2 + t) * x + y);
    EXPECT_EQ(results[1], 2 + t);
  }
}

TEST(Formula, ARowHoldsWhatEachPointGives) {
  std::vector<Expression> expressions;
  for (const char* text : {"3", "x", "t", "2*x + 1", "-x^2 + x^3 - y^4 / 7", "abs(x)^y",
                           "a > 0 ? sqrt(a) : (y < 2 ? t : 4)", "0 < x <= 0.5 or not (y != 2)",
                           "x >= 0.1 && t == 3", "max(x, y, a) - min(x, 0)", "hypot(x, y) * sin(t)",
                           "random(4)", "sqrt(x) != 1", "sqrt(x) ? 1 : 2", "if(x > 0, a, b)"}) {
    expressions.push_back({text, ""});
  }
  Formula formula(define("a = 'b * x'\nb = 'y + t'"), expressions, {"x", "y", "t"});
  constexpr int n = 301;
  RowBuffer rows(static_cast<int>(expressions.size()), n, 2);
  double* varying = rows[1][0];
  for (int i = 0; i < n; ++i) varying[i] = i / 150.0 - 1;
  for (const Axis axis : both_axes) {
    PerAxis<Coefficient> place{{nullptr, 0.3}, {nullptr, 2}};
    place[axis].run = varying;
    formula.evaluate(std::array{place.x, place.y, Coefficient{nullptr, 3}}, n, rows[0]);
    std::vector<double> point(expressions.size());
    for (int i = 0; i < n; ++i) {
      formula.evaluate(std::array{place.x.of_cell(i), place.y.of_cell(i), 3.0}, point.data());
      for (std::size_t k = 0; k < point.size(); ++k) {
        EXPECT_NEAR(rows[0][static_cast<int>(k)][i], point[k], 1e-15) << expressions[k].text;
      }
    }
    EXPECT_EQ(rows[0][0][n], 0);
  }
}

TEST(Formula, KnowsWhetherItUsesTime) {
  const Definitions definitions = define("moving = 'x - t'\nfixed = 'x'");
  EXPECT_TRUE(Formula(definitions, {{"moving", ""}}, {"x", "y", "t"}).uses("t"));
  EXPECT_FALSE(Formula(definitions, {{"fixed", ""}}, {"x", "y", "t"}).uses("t"));
}

TEST(Definitions, NameTheirFaults) {
  EXPECT_TRUE(mentions(refusal([] { define("z = 1\na = 'b + 1'\nb = '2 * a'"); }),
                       {"case.toml:2", "refers to itself", "a -> b -> a"}));
  EXPECT_TRUE(mentions(refusal([] { define("x = 1"); }), {"define.x", "built in"}));
  EXPECT_TRUE(mentions(refusal([] { define("a-b = 1"); }), {"define.a-b", "letter"}));
  EXPECT_TRUE(mentions(refusal([] { define("a = [1]"); }), {"define.a", "an array"}));
}

}  // namespace
}  // namespace slipline::test
