// Expressions on cells, against the C library at each point.
#include <random>

#include "expr/cell_evaluator.hpp"
#include "expr/expression.hpp"
#include "mesh/spacing.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

/// One expression of the field `a`, at `values`.
std::vector<double> on_a_row(const Program& program, const std::vector<double>& values) {
  const int n = static_cast<int>(values.size());
  RowBuffer rows(1, n, 2);
  std::ranges::copy(values, rows[0][0]);
  std::array<Coefficient, CellFormula::first_field + 1> variables{};
  variables.back().run = rows[0][0];
  RowProgram(program).run(variables, n, rows[1]);
  return {rows[1][0], rows[1][0] + n};
}

Program of_a_field(const std::string& text) {
  return compile_cells({}, {{text, ""}}, {"a"}).program;
}

double at_a_point(Formula& formula, double a) {
  double value = 0;
  formula.evaluate(std::array{a}, &value);
  return value;
}

TEST(CellFormula, FunctionsOfAFieldAreThoseOfTheLibraryInAnyLane) {
  std::mt19937 engine(1);
  std::vector<double> values{0,     1,    -1,  1e-300,   -1e300,    2e6,
                             709.5, -700, 800, infinity, -infinity, std::nan("")};
  for (int k = 0; k < 600; ++k) {
    values.push_back(std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(engine), k % 30 - 10));
    if (k < 40) values.push_back(k * std::atan(1.0));
  }
  for (const char* text :
       {"sin(a)", "cos(a)", "exp(a)", "log(a)", "tanh(a)", "(a + 0)^1.5", "a^-3", "a^0.37", "2^a",
        "mod(a, 3)", "ceil(a)", "sign(a)", "avg(a, 2, 3)", "erf(a)", "atan2(a, 2)", "-abs(a)"}) {
    const Program program = of_a_field(text);
    Formula points({}, {{text, ""}}, {"a"});
    const std::vector<double> row = on_a_row(program, values);
    for (std::size_t k = 0; k < values.size(); ++k) {
      SCOPED_TRACE(fmt::format("{} at {}", text, values[k]));
      const double exact = at_a_point(points, values[k]);
      const double alone = on_a_row(program, {values[k]}).front();
      ASSERT_EQ(std::isfinite(row[k]), std::isfinite(exact));
      if (!std::isfinite(exact)) continue;
      ASSERT_EQ(row[k], alone);
      // A power is the exponential of a product, whose rounding it magnifies.
      const double digits =
          std::string_view(text).find('^') != std::string_view::npos ? 2e-13 : 1e-15;
      ASSERT_TRUE(abs(row[k] - exact) <= digits * abs(exact) + 1e-300) << row[k] << " " << exact;
    }
  }
}

TEST(CellFormula, DerivativesAreTheLimitsOfDifferences) {
  const std::vector<double> values{0.13, 0.41, 0.77, 0.93};
  for (const char* text : {"3*a^2 - a/(1 + a)", "sin(a)*cos(2*a)", "exp(-1/a) + log(a)",
                           "tanh(a)^a", "sqrt(a)*a^2.3", "abs(a - 0.5) + max(a, 0.6)*min(a, 0.2)",
                           "a > 0.5 ? -a : a*floor(4*a)", "hypot(a, 1 - a) + erf(a)"}) {
    Program program = of_a_field(text);
    const int slope = differentiate(program, CellFormula::first_field).front().value_or(0);
    const std::vector<double> slopes = on_a_row(program.part({slope}), values);
    Formula points({}, {{text, ""}}, {"a"});
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double rise =
          at_a_point(points, values[k] + 1e-6) - at_a_point(points, values[k] - 1e-6);
      EXPECT_NEAR(slopes[k], rise / 2e-6, 1e-7) << text;
    }
  }
  Program jumps = of_a_field("sign(a) + (a > 1)");
  EXPECT_FALSE(differentiate(jumps, CellFormula::first_field).front());
}

TEST(CellFormula, HoistedTablesGiveWhatEachPointDoes) {
  const Grid grid(
      self(), {{{random_faces({0, 2}, 301, 0.3, 1), true}, {uniform_faces({0, 1}, 5), false}}}, 2);
  std::vector<Expression> expressions;
  for (const char* text : {"2", "t", "x", "0.1*sin(x + t)*exp(-y)", "erf(x*y)*cos(t) + dx/dy",
                           "sin(exp(x)*y - t)", "random(3) + (x < y*t)"}) {
    expressions.push_back({text, ""});
  }
  CellEvaluator cells(grid, compile_cells({}, expressions));
  Formula points({}, expressions, field_variables);
  std::vector<double> exact(expressions.size());
  const Mesh& mesh = grid.mesh();
  for (const double time : {0.0, 0.7, 0.7, 0.0}) {
    for (const Span span : {Span{-2, -1, 305}, Span{17, 3, 1}, Span{8, 0, 270}}) {
      const ConstRow row = cells.evaluate(span, time);
      for (int k = 0; k < span.n; ++k) {
        const int i = mesh.x.image(span.i + k);
        const int j = mesh.y.image(span.j);
        points.evaluate(
            std::array{mesh.x.center(i), mesh.y.center(j), time, mesh.x.width(i), mesh.y.width(j)},
            exact.data());
        int v = 0;
        for (const double value : exact) ASSERT_NEAR(row[v++][k], value, 1e-15);
      }
    }
  }
}

TEST(OwnNames, BadInputIsRefusedWithItsKey) {
  const Names gas{"equations.system=euler", "grid.x={range=[0, 1], cells=8}",
                  "initial={rho=1, p=1}", "time.end=1"};
  const std::vector<std::pair<Names, Names>> refusals{
      {{"initial.p=rho"}, {"initial.p", "depends on the field rho"}},
      {{"define.hot=T > 1", "boundary.all={type='prescribed', u='hot'}"},
       {"boundary.all.u", "the field"}},
      {{"source.energy=vorticity"}, {"source.energy", "the field vorticity", "rho, u, v, p"}},
      {{"scalars.rho={}"}, {"scalars.rho", "taken by a field"}},
      {{"scalars.T={}"}, {"scalars.T", "temperature"}},
      {{"scalars.mass={}"}, {"scalars.mass", "history"}},
      {{"scalars.c={}", "define.c=1"}, {"scalars.c", "a definition"}},
      {{"scalars={c={}, c_min={}}"}, {"scalars.c_min", "taken"}},
      {{"scalars={'a<b'={}}"}, {"scalars.a<b", "a name is"}},
      {{"scalars.c.difusivity=1"}, {"scalars.c.difusivity", "diffusivity"}},
      {{"measure={'=a,b'={max='u'}}"}, {"measure.=a,b", "a name is"}},
      {{"measure.time.max=u"}, {"measure.time", "history"}},
      {{"scalars.c={}", "measure.c.max=u"}, {"measure.c", "scalar"}},
      {{"measure.m={}"}, {"measure.m", "has none"}},
      {{"measure.m={min='u', max='u'}"}, {"measure.m", "min and max"}},
      {{"measure.m={probe='u', at=[1.5]}"}, {"measure.m.at", "outside the grid"}},
      {{"measure.m={probe='u'}"}, {"measure.m.at", "required"}},
      {{"measure.m={flux='mass', side='top'}"}, {"measure.m.side", "grid.y"}},
      {{"measure.m={flux='rho', side='left'}"}, {"measure.m.flux", "mass"}},
      {{"output.fields=[speed]"}, {"output.fields", "speed"}},
      {{"equations.system=burgers", "initial={u=1}", "scalars.c={}"}, {"scalars.c", "only a gas"}},
      {{"equations={system='advection', velocity=['x', 0]}", "initial={u=1}", "scheme.method=nt"},
       {"scheme.method", "hancock"}},
  };
  for (const auto& [keys, parts] : refusals) {
    try {
      make_case("", gas + keys);
      ADD_FAILURE() << join(keys) << " is accepted";
    } catch (const Error& error) {
      for (const std::string& part : parts)
        EXPECT_NE(std::string(error.what()).find(part), std::string::npos) << error.what();
    }
  }
}

}  // namespace
}  // namespace slipline::test
