#include <rapidcheck.h>

#include <slipline/equations/burgers.hpp>

#include <slipline/detail/fluxes.hpp>
#include "muscl_oracle.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

using GasState = State<Euler, double>;

GasState random_gas() {
  const auto between = [](double from, double to) {
    return from + (to - from) * *rc::gen::resize(100, rc::gen::inRange(0, 100'000)) / 1e5;
  };
  return {std::exp(between(-4, 4)), between(-5, 5), between(-5, 5), std::exp(between(-4, 4))};
}

bool nearly_equal(const GasState& a, const GasState& b, double tolerance = 1e-11) {
  double size = 0;
  double difference = 0;
  for (std::size_t k = 0; k < 4; ++k) {
    size += abs(a[k]);
    difference += abs(a[k] - b[k]);
  }
  return difference <= tolerance * size;
}

GasState mirrored(const GasState& w) {
  return {w[0], -w[1], w[2], w[3]};
}

/// Through the SIMD row path.
GasState face_flux(const std::string& name, const GasState& left, const GasState& right) {
  static const auto system = system_entry("euler").example();
  RowBuffer rows(4, 1, 3);
  for (int v = 0; v < 4; ++v) {
    rows[0][v][0] = left[static_cast<std::size_t>(v)];
    rows[1][v][0] = right[static_cast<std::size_t>(v)];
  }
  system->numerical_fluxes(name).x(rows[0], rows[1], rows[2], 1, rows[2]);
  return {rows[2][0][0], rows[2][1][0], rows[2][2][0], rows[2][3][0]};
}

TEST(Fluxes, AreConsistentAndMirrorSymmetric) {
  EXPECT_TRUE(rc::check([] {
    const std::string name = *rc::gen::element("kt", "knp", "hllc", "roe", "exact");
    const GasState left = random_gas();
    const GasState right = random_gas();
    RC_ASSERT(nearly_equal(face_flux(name, left, left), {oracle::flux(left.components)}));
    RC_ASSERT(nearly_equal(face_flux(name, mirrored(right), mirrored(left)),
                           -1.0 * mirrored(face_flux(name, left, right))));
  }));
}

TEST(Fluxes, ThoseThatKnowTheContactKeepItSharp) {
  for (const char* name : {"hllc", "roe", "exact"}) {
    EXPECT_TRUE(nearly_equal(face_flux(name, {1, 0, 2, 3}, {7, 0, -1, 3}), {0, 3, 0, 0})) << name;
    const GasState moving{1, 0.4, 2, 3};
    EXPECT_TRUE(
        nearly_equal(face_flux(name, moving, {7, 0.4, -1, 3}), {oracle::flux(moving.components)}))
        << name;
  }
}

TEST(Euler, RoesAverageGivesTheExactJumps) {
  EXPECT_TRUE(rc::check([] {
    const Euler gas;
    const GasState left = random_gas();
    const GasState right = random_gas();
    const GasState mean = gas.roe_average(left, right);
    GasState waves = gas.to_waves(mean, right - left, Axis::x);
    const auto jump = [&] {
      return gas.conserved_change(mean, gas.from_waves(mean, waves, Axis::x));
    };
    RC_ASSERT(nearly_equal(jump(), gas.conserved(right) - gas.conserved(left)));
    RC_ASSERT(nearly_equal(gas.primitive_change(mean, jump()), right - left));
    for (std::size_t k = 0; k < 4; ++k) waves[k] *= gas.eigenvalues(mean, Axis::x)[k];
    RC_ASSERT(nearly_equal(jump(), gas.flux(right, Axis::x) - gas.flux(left, Axis::x)));
  }));
}

/// What flows in at the two ends must be what the solution holds.
TEST(ShockTube, ConservesWhatEntersItEvenThroughVacuum) {
  EXPECT_TRUE(rc::check([] {
    const Euler gas;
    const GasState left = random_gas();
    const GasState right = random_gas();
    const double reach = 12 + 6 * max(gas.sound_speed(left), gas.sound_speed(right));
    // Halve the intervals over which the solution changes, to find its jumps.
    const auto state = [&](double speed) {
      return gas.conserved(gas.riemann(left, right, Axis::x, speed));
    };
    const std::function<GasState(double, double, int)> integral = [&](double a, double b,
                                                                      int depth) {
      const double middle = 0.5 * (a + b);
      if (depth > 22 ||
          (depth > 5 && nearly_equal(state(middle), 0.5 * (state(a) + state(b)), 1e-3))) {
        return (b - a) * state(middle);
      }
      return integral(a, middle, depth + 1) + integral(middle, b, depth + 1);
    };
    RC_ASSERT(nearly_equal(integral(-reach, reach, 0),
                           reach * (gas.conserved(left) + gas.conserved(right)) +
                               gas.flux(left, Axis::x) - gas.flux(right, Axis::x),
                           1e-3));
    RC_ASSERT(nearly_equal(face_flux("exact", left, right),
                           GodunovFlux{}(gas, left, right, Axis::x), 1e-9));
  }));
}

TEST(ShockTube, OpensAVacuumBetweenFastRarefactions) {
  const GasState left{1, -4, 0, 0.4};
  EXPECT_EQ(face_flux("exact", left, mirrored(left)).components, (std::array{0.0, 0.0, 0.0, 0.0}));
  const double front = -4 + 5 * std::sqrt(0.56);
  EXPECT_GT(Euler().riemann(left, mirrored(left), Axis::x, front - 0.01)[0], 0);
  EXPECT_EQ(Euler().riemann(left, mirrored(left), Axis::x, front + 0.01)[0], 0);
}

TEST(Fluxes, OpenATransonicRarefactionOfBurgers) {
  const Vector<double, 1> left{-1};
  const Vector<double, 1> right{1};
  EXPECT_EQ(GodunovFlux{}(Burgers{}, left, right, Axis::x)[0], 0);
  EXPECT_EQ(RoeFlux{}(Burgers{}, left, right, Axis::x)[0], 0);
  EXPECT_EQ(GodunovFlux{}(Burgers{}, right, left, Axis::x)[0], 0.5);
}

}  // namespace
}  // namespace slipline::test
