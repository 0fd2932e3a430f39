// The fused loops give the results of the separate row functions.
#include <slipline/extend.hpp>
#include <slipline/limiters/van_albada.hpp>
#include <slipline/limiters/van_leer.hpp>

#include "numerics/methods/fused.hpp"
#include "numerics/methods/fused_profiles.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

/// The same limiter as another type, for which there is no fused loop.
template <class Limiter>
struct Unfused : Limiter {};

std::vector<double> pressure_after_some_steps(const Names& keys, bool is_fused) {
  const Names blast{"equations.system=euler",
                    "grid.x={range=[0, 1], cells=45}",
                    "grid.y={range=[0, 1], cells=11}",
                    "boundary.all=wall",
                    "time.end=1",
                    "initial={rho='1 + random(1)', u='y', p='x + y < 0.7 ? 100 : 0.01'}"};
  TimeLoop loop(self(), make_case("", blast + keys));
  const Problem& problem = loop.problem();
  const SchemeOptions& scheme = problem.scheme;
  EXPECT_EQ(make_fused_profiles(*make_limiter(scheme.limiter), *problem.system, scheme) != nullptr,
            is_fused);
  EXPECT_EQ(make_fused_rows(problem.mesh, *problem.system, scheme) != nullptr,
            is_fused && fusion_pays && problem.mesh.uniform() && !scheme.body.has_balance());
  for (int step = 0; step < 5; ++step) loop.step();
  return loop.field("p");
}

/// Calls `compare(fused, separate)` for each fused scheme of a method.
void each_pair(const char* method, const Names& more,
               void (*compare)(const std::vector<double>&, const std::vector<double>&)) {
  [[maybe_unused]] static const bool registered = [] {
    register_limiter("unfused_van_albada", "", Unfused<VanAlbada>{});
    register_limiter("unfused_van_leer", "", Unfused<VanLeer>{});
    register_limiter("unfused_mc", "", Unfused<Minmod>{{2}});
    return true;
  }();
  for (const char* limiter : {"van_albada", "van_leer", "mc"}) {
    for (const char* variables : {"primitive", "characteristic"}) {
      for (const char* flux : {"knp", "hllc"}) {
        const auto keys = [&](const char* prefix) {
          return Names{fmt::format(
                     "scheme={{method='{}', limiter='{}{}', variables='{}', flux='{}'}}", method,
                     prefix, limiter, variables, flux)} +
                 more;
        };
        SCOPED_TRACE(join(keys("")));
        compare(pressure_after_some_steps(keys(""), true),
                pressure_after_some_steps(keys("unfused_"), false));
      }
    }
  }
}

TEST(FusedRows, GiveTheBitsOfTheSeparateRowFunctions) {
  for (const Names& more :
       {Names{}, rough("x") + rough("y"), Names{"equations.gravity=[0.01, -0.1]"}})
    each_pair("muscl", more,
              [](const auto& fused, const auto& separate) { EXPECT_EQ(fused, separate); });
}

TEST(FusedRows, TakeHancocksHalfStepToRoundOff) {
  each_pair("hancock", {}, [](const auto& fused, const auto& separate) {
    for (std::size_t k = 0; k < fused.size(); ++k) EXPECT_NEAR(fused[k] / separate[k], 1, 1e-10);
  });
}

}  // namespace
}  // namespace slipline::test
