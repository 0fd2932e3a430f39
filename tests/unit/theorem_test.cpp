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

TEST(LuAndTadmor, Theorem1NtWithVanAlbadaIsTvd) {
  EXPECT_TRUE(rc::check([] { assert_tvd({"scheme.method=nt", "time.cfl=0.24"}); }));
}

using Values = std::vector<double>;

/// Entry i of periodic data.
double cyclic(const Values& u, int i) {
  const int n = static_cast<int>(u.size());
  return *(u.begin() + (i % n + n) % n);
}

/// The values `formula(i)` for each cell of `u`.
template <class Formula>
Values for_each_cell(const Values& u, Formula formula) {
  Values result;
  for (int i = 0; i < std::ssize(u); ++i) result.push_back(formula(i));
  return result;
}

double textbook_minmod(std::initializer_list<double> candidates) {
  return std::max(0.0, std::min(candidates)) + std::min(0.0, std::max(candidates));
}

Values one_step(const Values& u, const Names& overrides) {
  TimeLoop line(self(), scalar_line(u, overrides));
  line.step();
  return line.field("u");
}

void assert_close(const Values& a, const Values& b) {
  for (std::size_t i = 0; i < a.size(); ++i) RC_ASSERT(std::abs(a[i] - b[i]) < 1e-14);
}

const char* const unit_advection = "equations={system='advection', velocity=[1,0]}";

TEST(LuAndTadmor, NtIsTheirEquation12AndWithNoSlopeLaxFriedrichs) {
  EXPECT_TRUE(rc::check([] {
    const bool flat = *rc::gen::arbitrary<bool>();
    const bool exact = *rc::gen::arbitrary<bool>();
    const double lambda = 0.4;
    const auto f = [](double u) { return u * u / 2; };
    const auto staggered = [&](const Values& u, int shift) {
      const auto slope = [&](int j, auto g) {
        return flat ? 0
                    : textbook_minmod({g(cyclic(u, j)) - g(cyclic(u, j - 1)),
                                       g(cyclic(u, j + 1)) - g(cyclic(u, j))});
      };
      const auto du = [&](int j) { return slope(j, std::identity()); };
      const auto half = [&](int j) {  // (14) or (15)
        return cyclic(u, j) - lambda / 2 * (exact ? cyclic(u, j) * du(j) : slope(j, f));
      };
      return for_each_cell(u, [&](int i) {
        const int j = i + shift;
        return (cyclic(u, j) + cyclic(u, j + 1)) / 2 + (du(j) - du(j + 1)) / 8 -
               lambda * (f(half(j + 1)) - f(half(j)));
      });
    };
    const Values u = random_line();
    assert_close(one_step(u, {"scheme.method=nt", "time.dt=0.4",
                              flat ? "scheme.limiter=none" : "scheme.limiter=minmod",
                              exact ? "scheme.jacobian=exact" : "scheme.jacobian=free"}),
                 staggered(staggered(u, 0), -1));
  }));
}

TEST(Praveen, HancockOnLinearAdvectionIsHisEquation5) {
  EXPECT_TRUE(rc::check([] {
    const Values v = random_line();
    const double nu = *rc::gen::inRange(1, 11) / 10.0;
    const auto jump = [&](int j) { return cyclic(v, j) - cyclic(v, j - 1); };
    const auto delta = [&](int j) {  // (4)
      return textbook_minmod({2 * jump(j), (jump(j) + jump(j + 1)) / 2, 2 * jump(j + 1)});
    };
    const Values expected = for_each_cell(v, [&](int j) {
      return cyclic(v, j) - nu * jump(j) - nu * (1 - nu) / 2 * (delta(j) - delta(j - 1));
    });
    for (const char* method : {"scheme.method=hancock", "scheme.method=wave_propagation"}) {
      assert_close(
          one_step(v, {unit_advection, method, "scheme.limiter=mc", fmt::format("time.dt={}", nu)}),
          expected);
    }
    RC_ASSERT(total_variation(expected) <= total_variation(v) + 1e-13);
  }));
}

TEST(Praveen, TheKappaSchemeIsHisEquation6AndTvdUnderHisBound) {
  EXPECT_TRUE(rc::check([] {
    const double kappa = *rc::gen::element(-1.0, 0.0, 1.0 / 3, 0.5);
    const double beta = 1 + *rc::gen::element(0.0, 0.5, 1.0) * 2 / (1 - kappa);
    // Harten's coefficient is at most 1 + ((1 + kappa) beta + 1 - kappa) / 4. At the largest beta
    // that is (2 - kappa) / (1 - kappa): his bound with alpha = -1.
    const double cfl = 4 / (5 - kappa + (1 + kappa) * beta);
    const Names scheme{"scheme.method=kappa", "time.integrator=euler",
                       fmt::format("scheme.kappa={}", kappa), fmt::format("scheme.beta={}", beta)};
    assert_tvd(scheme + Names{"scheme.flux=exact", fmt::format("time.cfl={}", cfl)});

    const Values v = random_line();
    const auto face = [&](int j) {
      const double behind = cyclic(v, j) - cyclic(v, j - 1);
      const double ahead = cyclic(v, j + 1) - cyclic(v, j);
      const auto psi = [&](double r) { return std::max(0.0, std::min(r, beta)); };
      if (behind * ahead == 0) return cyclic(v, j);
      return cyclic(v, j) + ((1 - kappa) * psi(behind / ahead) * ahead +
                             (1 + kappa) * psi(ahead / behind) * behind) /
                                4;
    };
    assert_close(
        one_step(v, scheme + Names{unit_advection, "time.dt=0.25"}),
        for_each_cell(v, [&](int j) { return cyclic(v, j) - (face(j) - face(j - 1)) / 4; }));
  }));
}

TEST(Jameson, JstAndSlipAreLocalExtremumDiminishing) {
  EXPECT_TRUE(rc::check([] {
    const Names scheme = *rc::gen::element(
        Names{"scheme.method=jst"}, Names{"scheme.method=slip"},
        Names{"scheme.method=slip", "scheme.form=reconstruction", "scheme.flux=exact"});
    const Values u = random_line();
    // The theorem is semi-discrete: it is the sign of a short step that counts.
    const Values next =
        one_step(u, random_scalar_law() + scheme + *rc::gen::element(Names{}, rough("x", 0.4)) +
                        Names{fmt::format("scheme.q={}", *rc::gen::inRange(1, 5)),
                              "time.integrator=euler", "time.dt=0.01"});
    for (int i = 0; i < std::ssize(u); ++i) {
      const auto [least, most] = std::minmax({cyclic(u, i - 1), cyclic(u, i + 1)});
      const double change = cyclic(next, i) - cyclic(u, i);
      if (cyclic(u, i) >= most) RC_ASSERT(change <= 1e-15);
      if (cyclic(u, i) <= least) RC_ASSERT(change >= -1e-15);
    }
  }));
}

TEST(Jameson, JstIsSlipWhenBetaIsHalfOfAlpha) {
  EXPECT_TRUE(rc::check([] {
    const Values u = random_line();
    const Names common = random_scalar_law() + *rc::gen::element(Names{}, rough("x")) +
                         Names{fmt::format("scheme.q={}", *rc::gen::inRange(1, 5)),
                               fmt::format("scheme.threshold={}", *rc::gen::element(0, 10))};
    assert_close(
        one_step(u, common + Names{"scheme.method=jst", "scheme.switch=eled", "scheme.k4=1/4"}),
        one_step(u, common + Names{"scheme.method=slip"}));
  }));
}

TEST(Levy, MultilevelMethodsAreHisTable1AndStayTvd) {
  struct Row {
    const char* name;
    std::size_t s;
    double eta, c0, cs;
  };
  for (const Row& method : {Row{"multilevel2_4", 2, 3.0 / 4, 2, 0},
                            {"multilevel2_5", 3, 8.0 / 9, 1.5, 0},
                            {"multilevel3_5", 3, 16.0 / 27, 3, 12.0 / 11},
                            {"multilevel3_6", 4, 25.0 / 32, 2, 10.0 / 7},
                            {"multilevel3_7", 5, 108.0 / 125, 5.0 / 3, 30.0 / 17}}) {
    const std::string integrator = std::string("time.integrator=") + method.name;
    EXPECT_TRUE(rc::check([&] {
      TimeLoop line(self(), scalar_line(random_line(), {unit_advection, integrator,
                                                        "scheme.limiter=none", "time.dt=0.1"}));
      std::vector<Values> levels{line.field("u")};
      while (levels.size() < method.s + 4) {
        line.step();
        levels.push_back(line.field("u"));
      }
      const auto euler = [](const Values& u, double c, int j) {
        return cyclic(u, j) - 0.1 * c * (cyclic(u, j) - cyclic(u, j - 1));
      };
      assert_close(levels.back(), for_each_cell(levels[0], [&](int j) {
                     return method.eta * euler(levels[method.s + 2], method.c0, j) +
                            (1 - method.eta) * euler(levels[2], method.cs, j);
                   }));

      // Burgers' steps change, and frequent output changes them abruptly.
      TimeLoop rough_steps(self(),
                           scalar_line(random_line(), {integrator, "scheme.limiter=minmod",
                                                       "output.interval=2.7", "time.end=9"}));
      const double at_first = total_variation(rough_steps.field("u"));
      while (!rough_steps.finished()) {
        rough_steps.step();
        RC_ASSERT(total_variation(rough_steps.field("u")) <= at_first + 1e-13);
      }
    }));
  }
}

}  // namespace
}  // namespace slipline::test
