// The sources' theorems about scalar laws, on random data.
#include "scalar_support.hpp"

namespace slipline::test {
namespace {

TEST(LuAndTadmor, Theorem2MusclWithVanAlbadaIsTvd) {
  EXPECT_TRUE(rc::check([] {
    assert_tvd({std::string("scheme.flux=") + *rc::gen::element("kt", "knp", "exact"),
                "time.integrator=euler", "time.cfl=0.4"});
  }));
}

TEST(Zeng, EnhancedLimitersAreTvdOnAnyGrid) {
  EXPECT_TRUE(rc::check([] {
    const std::string limiter = *rc::gen::element("van_albada_clipped", "minmod", "mc", "superbee",
                                                  "van_leer", "berger1", "berger2", "switch");
    assert_tvd(rough("x", *rc::gen::element(0.3, 0.4995)) +
               Names{"scheme.limiter=" + limiter, "time.integrator=euler",
                     "equations={system='advection', velocity=[1,0]}", "time.cfl=0.5"});
  }));
}

}  // namespace
}  // namespace slipline::test
