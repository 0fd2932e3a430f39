#include "numerics/time/schedule.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

constexpr const char* plain_case = R"toml([equations]
system = "euler"
[grid.x]
range = [0, "2*pi"]
cells = 10
[grid.y]
range = [0, 1]
cells = 4
[initial]
rho = 1
p = "1 + x"
[scheme]
limiter = "minmod"
theta = 1.5
[time]
end = 1
)toml";

std::string refused_edit(const std::string& from, const std::string& to) {
  std::string text = plain_case;
  text.replace(text.find(from), from.size(), to);
  return refusal([&] { make_case(text); });
}

TEST(Case, FillsInTheDefaults) {
  const Problem problem = make_case(plain_case);
  EXPECT_EQ(problem.equations.parameter("gamma"), 1.4);
  EXPECT_EQ(problem.scheme.flux, "knp");
  EXPECT_EQ(problem.time.integrator, "ssprk2");
  EXPECT_TRUE(problem.mesh.x.periodic());
  EXPECT_EQ(problem.output.fields, (Names{"rho", "u", "v", "p"}));
  EXPECT_EQ(problem.output.times, (std::vector<double>{0, 1}));
  EXPECT_TRUE(problem.notices.empty());
}

TEST(Case, ResolvesToTextThatGivesItAgain) {
  const Problem problem =
      make_case(plain_case, {"title=a \"b\" \\ & <c> \u00e9", "define.k=3", "grid.x.spacing=mapped",
                             "grid.x.map=s^k", "scheme.flux=HLL", "output.times=[0.1,1/3]",
                             "boundary.all=[{type='prescribed',where='x<1',u=2},{type='wall'}]"});
  const Problem again = make_case(problem.resolved);
  EXPECT_EQ(again.resolved, problem.resolved);
  EXPECT_EQ(again.title, "a \"b\" \\ & <c> \u00e9");
  EXPECT_EQ(again.mesh.x.faces(), problem.mesh.x.faces());
  EXPECT_EQ(again.output.times, (std::vector<double>{0, 0.1, 1.0 / 3, 1}));
}

TEST(Case, ErrorsNameTheFileLineAndKey) {
  EXPECT_TRUE(mentions(refused_edit("limiter =", "limitter ="),
                       {"case.toml:13", "scheme.limitter", "did you mean 'limiter'"}));
  EXPECT_TRUE(mentions(refused_edit("minmod", "van_alabda"),
                       {"case.toml:13", "scheme.limiter", "did you mean 'van_albada'"}));
  EXPECT_TRUE(mentions(refused_edit("[time]", "[tmie]"), {"case.toml:15", "did you mean 'time'"}));
  EXPECT_TRUE(mentions(refused_edit("theta", "cfl"), {"case.toml:14", "did you mean 'time.cfl'"}));
  EXPECT_TRUE(mentions(refused_edit("10", "true"), {"case.toml:5", "grid.x.cells", "boolean"}));
  EXPECT_TRUE(mentions(refused_edit("10", "10.5"), {"case.toml:5", "whole number"}));
  EXPECT_TRUE(mentions(refused_edit("1.5", "3"), {"case.toml:14", "at most 2"}));
  EXPECT_TRUE(mentions(refused_edit("1.5", "nan"), {"case.toml:14", "not finite"}));
  EXPECT_TRUE(mentions(refused_edit("1.5", "1,5"), {"case.toml:14", "decimal comma"}));
  EXPECT_TRUE(mentions(refused_edit("1 + x", "1 + z"), {"case.toml:11", "initial.p", "'z'"}));
  EXPECT_TRUE(mentions(refused_edit("end = 1", ""), {"time.end", "required"}));
  EXPECT_TRUE(mentions(refused_edit("rho = 1", ""), {"initial.rho", "required"}));
  EXPECT_TRUE(mentions(refused_edit("[0, 1]", "[1, 0]"), {"case.toml:7", "must increase"}));
  EXPECT_TRUE(mentions(refused_edit("\"minmod\"", "minmod"), {"case.toml:13", "in quotes"}));
}

TEST(Case, RefusesWhatCannotBeMeant) {
  const std::vector<std::pair<Names, Names>> cases{
      {{"boundary.left=wall"}, {"boundary.right is periodic", "both sides"}},
      {{"boundary.all=wall", "boundary.top=periodic"}, {"boundary.top is periodic"}},
      {{"boundary.all=[{type='wall',where='x<1'}]"}, {"no segment covers"}},
      {{"boundary.all=['wall','outflow']"}, {"must come last"}},
      {{"boundary.all={type='wall',rho=1}"}, {"boundary.all.rho", "no effect"}},
      {{"boundary.all={type='wall',wher='x'}"}, {"did you mean 'where'"}},
      {{"grid.x.ratio=1.1"}, {"grid.x.ratio", "no effect", "geometric"}},
      {{"grid.x.spacing=random", "grid.x.perturbation=0.5"}, {"below 0.5"}},
      {{"grid.x.spacing=mapped", "grid.x.map=2*s"}, {"grid.x.map", "s = 1 to 1"}},
      {{"grid.x.spacing=mapped", "grid.x.map=s+sin(2*pi*s)"}, {"grid.x.map", "must increase"}},
      {{"grid.x.faces=[0,1,1,2]"}, {"grid.x.faces", "must increase"}},
      {{"grid.x.faces=nowhere.txt"}, {"grid.x.faces", "nowhere.txt"}},
      {{"grid.x.cells=100000", "grid.y.cells=100000"}, {"index range"}},
      {{"time.dt=0.1", "time.cfl=0.3"}, {"time.cfl", "no effect"}},
      {{"output.interval=1e-9"}, {"snapshots", "limit"}},
      {{"output.fields=[rho,mack]"}, {"did you mean 'mach'"}},
      {{"scheme=3"}, {"expected a table"}},
      {{"time.end"}, {"KEY=VALUE"}}};
  for (const auto& [overrides, parts] : cases) {
    EXPECT_TRUE(mentions(refusal([set = overrides] { make_case(plain_case, set); }), parts));
  }
}

TEST(Case, AnIdleKeyIsANoticeOnlyIfAnOverrideMadeItIdle) {
  const Problem problem = make_case(plain_case, {"scheme.limiter=van_albada"});
  ASSERT_EQ(problem.notices.size(), 1U);
  EXPECT_TRUE(mentions(problem.notices[0], {"case.toml:14", "scheme.theta"}));
  EXPECT_EQ(problem.resolved.find("theta"), std::string::npos);
  EXPECT_TRUE(mentions(refused_edit("minmod", "van_albada"), {"case.toml:14", "no effect"}));
  EXPECT_TRUE(mentions(refusal([] {
                         make_case(plain_case, {"scheme.limiter=van_albada", "scheme.theta=2"});
                       }),
                       {"--set", "no effect"}));
}

TEST(Schedule, LandsExactlyAndTakesNoSliver) {
  for (const double dt : {0.3, 0.1, 0.0999999, 1.0 / 3, 0.013}) {
    double time = 0;
    while (time < 1) {
      const Step step = plan_step(time, dt, 1);
      EXPECT_GE(step.dt, 0.5 * dt);
      EXPECT_LE(step.dt, dt * (1 + 1e-6));
      time = step.to;
    }
    EXPECT_EQ(time, 1);
  }
}

TEST(Schedule, KeepsAFixedStepThatDividesTheInterval) {
  int steps = 0;
  for (double time = 0; time < 0.7; ++steps) time = plan_step(time, 1e-4, 0.7).to;
  EXPECT_EQ(steps, 7000);
}

TEST(Schedule, OutputTimesAreTheNumbersMeant) {
  EXPECT_EQ(regular_times(0.1, 0.4), (std::vector<double>{0, 0.1, 0.2, 0.3, 0.4}));
  EXPECT_EQ(regular_times(0.3, 0.9), (std::vector<double>{0, 0.3, 0.6, 0.9}));
  EXPECT_EQ(regular_times(0.3, 0.7), (std::vector<double>{0, 0.3, 0.6, 0.7}));
}

}  // namespace
}  // namespace slipline::test
