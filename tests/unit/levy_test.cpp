// Theorems 4.1 and 5.3 of Levy 2005, on random vorticity.
#include <rapidcheck.h>

#include <random>

#include "support.hpp"

namespace slipline::test {
namespace {

constexpr const char* levy_case = R"toml(
equations.system = "vorticity"
grid = { x = { range = [0, 2], cells = 8 }, y = { range = [0, 1], cells = 8 } }
initial.vorticity = 0
time = { end = 1e9, integrator = "euler" }
)toml";

/// White noise on a random grid between walls, or on a uniform periodic one.
Problem noisy_vorticity(const Names& scheme) {
  const bool walls = *rc::gen::arbitrary<bool>();
  const Names size{fmt::format("grid.x.cells={}", *rc::gen::inRange(4, 20)),
                   fmt::format("grid.y.cells={}", *rc::gen::inRange(4, 20))};
  Problem problem = make_case(
      levy_case,
      scheme + size + (walls ? rough("x") + rough("y") + Names{"boundary.all=wall"} : Names{}));
  const auto random = std::make_shared<std::mt19937>(*rc::gen::arbitrary<unsigned>());
  problem.initial.values.evaluate = [random](double /*x*/, double /*y*/, double /*t*/, double* w) {
    *w = std::uniform_real_distribution<double>(-1, 1)(*random);
  };
  return problem;
}

TEST(Levy, EveryEulerStepKeepsTheLocalMaximumPrinciple) {
  EXPECT_TRUE(rc::check([] {
    // His (4.3) bounds each direction by 1/4, and so their sum by 1/2: this is the harder test.
    Problem problem =
        noisy_vorticity({"scheme.limiter=minmod", "time.cfl=0.5",
                         fmt::format("scheme.theta={}", *rc::gen::inRange(10, 21) / 10.0)});
    std::optional<TimeLoop> flow;
    RC_PRE(refusal([&] { flow.emplace(self(), problem); }) == "(accepted)");
    const Mesh& mesh = problem.mesh;
    for (int step = 0; step < 6; ++step) {
      const std::vector<double> before = flow->field("vorticity");
      flow->step();
      const std::vector<double> after = flow->field("vorticity");
      const auto at = [&](const std::vector<double>& w, int i, int j) {
        return *(w.begin() + std::ptrdiff_t{mesh.y.image(j)} * mesh.x.cells() + mesh.x.image(i));
      };
      for (int j = 0; j < mesh.y.cells(); ++j) {
        for (int i = 0; i < mesh.x.cells(); ++i) {
          const auto [least, most] =
              std::minmax({at(before, i, j), at(before, i - 1, j), at(before, i + 1, j),
                           at(before, i, j - 1), at(before, i, j + 1)});
          RC_ASSERT(at(after, i, j) >= least - 1e-14 && at(after, i, j) <= most + 1e-14);
        }
      }
    }
  }));
}

TEST(Levy, TheFirstOrderSchemeNeverIncreasesAConvexSum) {
  EXPECT_TRUE(rc::check([] {
    const Problem problem = noisy_vorticity({"scheme.limiter=none", "time.cfl=1"});
    std::optional<TimeLoop> flow;
    RC_PRE(refusal([&] { flow.emplace(self(), problem); }) == "(accepted)");
    const double shift = *rc::gen::inRange(-10, 11) / 10.0;
    const std::vector<std::function<double(double)>> convex{
        [](double w) { return w * w; }, [&](double w) { return std::abs(w - shift); },
        [&](double w) { return std::exp(5 * shift * w); },
        [](double w) { return std::abs(w) * std::log1p(std::abs(w)); }};
    const auto sums = [&] {
      std::vector<double> result(convex.size());
      int cell = 0;
      for (const double w : flow->field("vorticity")) {
        const int nx = problem.mesh.x.cells();
        const double area = problem.mesh.x.width(cell % nx) * problem.mesh.y.width(cell / nx);
        for (std::size_t k = 0; k < convex.size(); ++k) result[k] += area * convex[k](w);
        ++cell;
      }
      return result;
    };
    for (int step = 0; step < 6; ++step) {
      const std::vector<double> before = sums();
      flow->step();
      const std::vector<double> after = sums();
      for (std::size_t k = 0; k < convex.size(); ++k)
        RC_ASSERT(after[k] <= before[k] * (1 + 1e-14));
    }
  }));
}

}  // namespace
}  // namespace slipline::test
