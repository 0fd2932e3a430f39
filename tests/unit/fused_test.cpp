// The fused loops give the bits of the separate row functions.
#include <slipline/extend.hpp>
#include <slipline/limiters/van_albada.hpp>
#include <slipline/limiters/van_leer.hpp>

#include "numerics/methods/fused.hpp"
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
  EXPECT_EQ(make_fused_rows(problem.mesh, *problem.system, problem.scheme) != nullptr, is_fused);
  for (int step = 0; step < 5; ++step) loop.step();
  return loop.field("p");
}

TEST(FusedRows, GiveTheBitsOfTheSeparateRowFunctions) {
  register_limiter("unfused_van_albada", "", Unfused<VanAlbada>{});
  register_limiter("unfused_van_leer", "", Unfused<VanLeer>{});
  register_limiter("unfused_mc", "", Unfused<Minmod>{{2}});
  for (const char* limiter : {"van_albada", "van_leer", "mc"}) {
    for (const char* variables : {"primitive", "characteristic"}) {
      for (const char* flux : {"knp", "hllc"}) {
        const auto keys = [&](const char* prefix) -> Names {
          return {fmt::format("scheme={{limiter='{}{}', variables='{}', flux='{}'}}", prefix,
                              limiter, variables, flux)};
        };
        EXPECT_EQ(pressure_after_some_steps(keys(""), true),
                  pressure_after_some_steps(keys("unfused_"), false))
            << keys("")[0];
      }
    }
  }
}

}  // namespace
}  // namespace slipline::test
