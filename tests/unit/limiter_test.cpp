// Properties of every limiter, on its SIMD row path.
#include <rapidcheck.h>

#include "numerics/methods/limiters.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

/// In [-1, 1], and one time in four exactly at an end, where the bounds are tight.
double unit() {
  const int n = *rc::gen::resize(100, rc::gen::inRange(-1'333'333, 1'333'334));
  return std::clamp(n / 1e6, -1.0, 1.0);
}

/// Neighbouring widths of Zeng's random grid, with r up to 0.4995.
std::vector<double> random_widths(int count, double roughest = 0.4995) {
  const double r = *rc::gen::element(0.1, 0.3, 0.45, roughest);
  std::vector<double> widths;
  for (double face = r * unit(); std::ssize(widths) < count;) {
    const double next = r * unit();
    widths.push_back(1 + next - std::exchange(face, next));
  }
  return widths;
}

Stretch random_cell() {
  const std::vector<double> widths = random_widths(3);
  return {widths[0], widths[1], widths[2]};
}

double random_difference() {
  return unit() * std::pow(10.0, *rc::gen::element(0, 0, 0, 1, -1, 4, -9));
}

double slope_of(const LimiterOptions& options, const Stretch& cell, double a, double b) {
  const auto limiter = make_limiter(options);
  RowBuffer rows(8, 1, 4);
  int run = 0;
  for (const double weight : limiter->weights(cell)) store(rows[0][run++], Batch(weight));
  store(rows[1][0], Batch(a));
  store(rows[2][0], Batch(b));
  limiter->slopes(rows[1], rows[2], {rows[0], 0}, rows[3], 1, 1);
  return rows[3][0][0];
}

/// Zeng's Table 2.1, and Lu and Tadmor's (7) and (22).
double textbook(const LimiterOptions& options, double theta) {
  const std::string& name = options.name;
  const double albada = (theta + theta * theta) / (1 + theta * theta);
  if (name == "van_albada") return albada;
  if (name == "unlimited") return (1 + theta) / 2;
  if (theta <= 0) return 0;
  if (name == "switch" && theta >= 1 / 1.5 && theta <= 1.5) return (1 + theta) / 2;
  if (name == "van_albada_clipped" || name == "switch") return albada;
  if (name == "minmod") return std::min({options.theta * theta, (1 + theta) / 2, options.theta});
  if (name == "mc") return std::min({2 * theta, (1 + theta) / 2, 2.0});
  if (name == "superbee") return std::max(std::min(2 * theta, 1.0), std::min(theta, 2.0));
  return 2 * theta / (1 + theta);
}

/// Zeng's Table 4.1 and eqs. 4.1, 4.2 and 4.4, for theta > 0, as he prints them.
double printed(const std::string& name, double theta, double a, double b) {
  if (name == "mc") return std::min({2 * theta, b / (a + 1) * (theta + 1), 2.0});
  if (name == "superbee") return std::max(std::min(2 * theta, b), std::min(b * theta / a, 2.0));
  const double below = theta / (theta + 1) * (a + 1) / a;
  const double above = (a + 1) / (theta + 1);
  if (name == "berger1") {
    return theta <= a ? 2 * theta * (1 - (1 - b / (2 * a)) * std::pow(below, b / (2 * a - b)))
                      : 2 * (1 - (1 - b / 2) * std::pow(above, b / (2 - b)));
  }
  if (name == "berger2") {
    return b * (theta + 1) / (a + 1) *
           (1 - (theta <= a ? std::pow(1 - below, 2 * a / b) : std::pow(1 - above, 2 / b)));
  }
  const auto quotient = [](double r, int k) {
    double sum = 0;
    for (int l = 1; l <= k; ++l) sum += std::pow(r, l);
    return sum / (1 + sum);
  };
  int k = 1;
  while (b > 2 * quotient(a, k)) ++k;
  return b * quotient(theta, k) / quotient(a, k);
}

class EveryLimiter : public testing::TestWithParam<std::string> {
 protected:
  static LimiterOptions options() { return {.name = GetParam(), .theta = 1.5 + 0.5 * unit()}; }
};

TEST_P(EveryLimiter, IsExactOnLinearData) {
  EXPECT_TRUE(rc::check([] {
    const Stretch cell = random_cell();
    const double gradient = random_difference();
    const double slope = slope_of(options(), cell, gradient * (cell.before + cell.width) / 2,
                                  gradient * (cell.width + cell.after) / 2);
    RC_ASSERT(std::abs(slope - gradient * cell.width) <= 1e-12 * std::abs(gradient) * cell.width);
  }));
}

TEST_P(EveryLimiter, IsMirrorSymmetric) {
  EXPECT_TRUE(rc::check([] {
    const LimiterOptions limiter = options();
    const Stretch cell = random_cell();
    const double a = random_difference();
    const double b = random_difference();
    const double mirrored = slope_of(limiter, {cell.after, cell.width, cell.before}, -b, -a);
    RC_ASSERT(std::abs(slope_of(limiter, cell, a, b) + mirrored) <= 1e-12 * std::abs(mirrored));
  }));
}

TEST_P(EveryLimiter, IsTheTextbookOneOnAUniformGrid) {
  EXPECT_TRUE(rc::check([] {
    LimiterOptions limiter = options();
    limiter.slopes = *rc::gen::element(Slopes::enhanced, Slopes::conventional, Slopes::consistent);
    const double a = random_difference();
    const double b = random_difference();
    RC_PRE(b != 0);
    const double expected = textbook(limiter, a / b) * b;
    const double scale = GetParam() == "unlimited" ? max(abs(a), abs(b)) : min(abs(a), abs(b));
    RC_ASSERT(std::abs(slope_of(limiter, {0.3, 0.3, 0.3}, a, b) - expected) <= 1e-13 * scale);
  }));
}

TEST_P(EveryLimiter, IsFiniteForAnyDifferences) {
  EXPECT_TRUE(rc::check([] {
    const auto difference = [] {
      return *rc::gen::element(0.0, 5e-324, 1e-300, 1e-160, 1e-30, 1.0, 1e30, 1e100) * unit();
    };
    LimiterOptions limiter = options();
    limiter.slopes = *rc::gen::element(Slopes::enhanced, Slopes::conventional, Slopes::consistent);
    limiter.epsilon = *rc::gen::element(0.0, 1e-200, 1e-3);
    const double a = difference();
    const double b = difference();
    RC_ASSERT(std::abs(slope_of(limiter, random_cell(), a, b)) <= 4 * max(abs(a), abs(b)));
  }));
}

TEST_P(EveryLimiter, StaysWithinTheTvdBounds) {
  if (GetParam() == "unlimited") {  // which is why it is not TVD
    EXPECT_GT(slope_of({GetParam()}, {1, 1, 1}, 1, 9), 2);
    return;
  }
  EXPECT_TRUE(rc::check([] {
    const double a = random_difference();
    const double b = random_difference();
    RC_PRE(GetParam() != "van_albada" || a * b >= 0);  // its extrema are tested below
    const double slope = slope_of(options(), random_cell(), a, b);
    RC_ASSERT(slope * a >= 0 && slope * b >= 0);  // Zeng's (3.11)
    RC_ASSERT(std::abs(slope) <= 2 * (1 + 1e-11) * min(abs(a), abs(b)));
  }));
}

INSTANTIATE_TEST_SUITE_P(Limiters, EveryLimiter,
                         testing::Values("van_albada", "van_albada_clipped", "minmod", "mc",
                                         "superbee", "van_leer", "berger1", "berger2", "switch",
                                         "unlimited"),
                         [](const auto& limiter) { return limiter.param; });

TEST(Limiters, AreZengsFormulasAsPrinted) {
  EXPECT_TRUE(rc::check([] {
    const std::string name = *rc::gen::element("mc", "superbee", "van_leer", "berger1", "berger2");
    const Stretch cell{1 + 0.7 * unit(), 1.01 + 0.7 * unit(), 1.02 + 0.7 * unit()};
    const double theta = std::pow(10.0, unit());
    const double span = cell.width + cell.after;
    const double expected =
        printed(name, theta, (cell.before + cell.width) / span, 2 * cell.width / span);
    RC_ASSERT(std::abs(slope_of({name}, cell, theta, 1) - expected) <= 1e-12);
  }));
}

TEST(VanAlbada, EpsilonGivesLuAndTadmorsEquation8) {
  EXPECT_TRUE(rc::check([] {
    const double a = unit();
    const double b = unit();
    const double e2 = square(0.6 + 0.5 * unit());
    const double expected = ((a * a + e2) * b + (b * b + e2) * a) / (a * a + b * b + 2 * e2);
    const LimiterOptions limiter{
        .slopes = *rc::gen::element(Slopes::enhanced, Slopes::conventional),
        .epsilon = std::sqrt(e2)};
    RC_ASSERT(std::abs(slope_of(limiter, {1, 1, 1}, a, b) - expected) <= 1e-14);
  }));
}

TEST(VanAlbada, ObeysLuAndTadmorsLemma1) {
  EXPECT_TRUE(rc::check([] {
    const double middle = random_difference();
    RC_PRE(middle != 0);
    const double left = slope_of({}, {1, 1, 1}, random_difference(), middle) / middle;
    const double right = slope_of({}, {1, 1, 1}, middle, random_difference()) / middle;
    for (const double ratio : {left, right}) {
      RC_ASSERT(std::abs(ratio - 0.5) <= std::sqrt(0.5) + 1e-14);  // (25a)
    }
    RC_ASSERT(std::abs(right - left) <= std::sqrt(2.0) + 1e-14);  // (25b)
  }));
}

/// No source covers the unclipped limiter on a non-uniform grid. Upwind MUSCL is TVD if
/// 1 + (slope[i] - slope[i-1]) / (2 (u[i] - u[i-1])) is never negative (Lu and Tadmor, eq. 40).
/// At r = 0.4995 that can fail, by a little.
TEST(VanAlbada, KeepsHartensCoefficientPositiveOnRoughGrids) {
  EXPECT_TRUE(rc::check([] {
    const std::vector<double> w = random_widths(4, 0.45);
    for (int trial = 0; trial < 20; ++trial) {
      const double left = slope_of({}, {w[0], w[1], w[2]}, 3 * unit(), 1);
      const double right = slope_of({}, {w[1], w[2], w[3]}, 1, 3 * unit());
      RC_ASSERT(std::abs(right - left) <= 2);
    }
  }));
}

}  // namespace
}  // namespace slipline::test
