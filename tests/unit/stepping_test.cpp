// The control of the step and the integrators, on ordinary differential equations with known
// solutions in the place of a flow.
#include <numbers>

#include "numerics/time/step_control.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

Grid four_cells() {
  return {self(),
          make_case(R"(
    equations.system = "burgers"
    grid.x = { range = [0, 1], cells = 4 }
    initial.u = 0
    time.end = 1)")
              .mesh,
          1};
}

/// The equation y' = source(t), whose steps are also limited by the rates that a test sets.
class Quadrature final : public StepLimits {
 public:
  explicit Quadrature(const std::string& source = "0", const SolverTraits& traits = {})
      : source_(compile_cells({}, {{source, "source"}})) {
    traits_ = traits;
  }

  StepRates rates(const Report& /*report*/) const override { return limits; }
  std::vector<Forcing> forcings() override {
    std::vector<Forcing> found;
    if (auto forcing = forcing_of(grid_, "source", source_)) found.push_back(*forcing);
    for (Forcing& forcing : found) forcing.labels = {label};
    return found;
  }
  double error(const Report& /*report*/, const Accuracy& /*accuracy*/) const override {
    return estimate;
  }
  double source(double time) { return *forcings().front().row(0, time)[0]; }

  StepRates limits{1, 0};
  double estimate = 0;
  Forcing::Label label{"0"};

 private:
  Grid grid_ = four_cells();
  CellFormula source_;
};

TimeOptions until(double end) {
  TimeOptions options;
  options.end = end;
  options.integrator = "ssprk2";
  options.cfl = 0.5;
  options.limit.cfl = 1;
  return options;
}

/// Drives a StepControl as the time loop does, and integrates by the trapezoidal rule, as ssprk2
/// does.
struct Controlled {
  Controlled(Quadrature& given, const TimeOptions& chosen, double start = 0,
             const StepControl::Memory& memory = {})
      : equation(given),
        options(chosen),
        control(self(), options, equation, reductions, start, memory),
        time(start) {}

  double first_length() {
    RankReport local(reductions.blank());
    return control.begin(time, reductions.blank(), local);
  }

  void run(double end) {
    while (time < end) {
      Step step = plan_step(time, first_length(), options.end);
      for (;;) {
        RankReport local(reductions.blank());
        control.watch(step, local);
        const std::optional<double> shorter = control.retake(step, local, local);
        if (!shorter) {
          control.accept(step, local);
          break;
        }
        step = plan_step(time, *shorter, options.end);
      }
      integral += 0.5 * step.dt * (equation.source(step.from) + equation.source(step.to));
      steps.push_back(step.dt);
      time = step.to;
    }
  }

  Quadrature& equation;
  TimeOptions options;
  Reductions reductions{self()};
  StepControl control;
  double time;
  double integral = 0;
  std::vector<double> steps;
};

TEST(StepControl, TakesTheShortestOfTheLimits) {
  Quadrature equation;
  TimeOptions options = until(100);
  equation.limits = {4, 1};
  EXPECT_EQ(Controlled(equation, options).first_length(), 0.125);
  equation.limits = {4, 16};
  EXPECT_EQ(Controlled(equation, options).first_length(), 0.03125);
  options.max_dt = 0.01;
  EXPECT_EQ(Controlled(equation, options).first_length(), 0.01);
  options.dt = 3;
  EXPECT_EQ(Controlled(equation, options).first_length(), 3);
  Quadrature staggered("0", {.steps_at_once = 2});
  EXPECT_EQ(Controlled(staggered, options).first_length(), 6);
}

TEST(StepControl, RetakesAStepThatTurnsOutTooLong) {
  for (const bool has_sources : {false, true}) {
    Quadrature equation("0", {.has_sources = has_sources});
    Controlled run(equation, until(100));
    const auto retake = [&](double rate_afterwards) {
      equation.limits.stable = rate_afterwards;
      return run.control.retake({0, 0.5, 0.5}, run.reductions.blank(), run.reductions.blank());
    };
    EXPECT_EQ(retake(1.2), std::nullopt);
    // Waves alone need only stay stable.
    EXPECT_EQ(retake(1.6), has_sources ? std::optional(0.5 / 1.6) : std::nullopt);
    EXPECT_EQ(retake(2.5), 0.2);
    EXPECT_EQ(retake(1e9), 0.125);
  }
}

TEST(StepControl, HalvesOnlyAStepThatItChose) {
  Quadrature gas("0", {.can_repair = true});
  Quadrature plain;
  TimeOptions options = until(1);
  const Step step{0.5, 0.1, 0.6};
  EXPECT_TRUE(Controlled(gas, options).control.may_halve(step, 0));
  EXPECT_FALSE(Controlled(gas, options).control.may_halve(step, 11));
  EXPECT_FALSE(Controlled(plain, options).control.may_halve(step, 0));
  options.cfl = 2;
  EXPECT_FALSE(Controlled(gas, options).control.may_halve(step, 0));
  options = until(1);
  options.dt = 0.1;
  EXPECT_FALSE(Controlled(gas, options).control.may_halve(step, 0));
}

TEST(StepControl, ResolvesASourceThatTheWavesWouldStepOver) {
  const std::vector<std::pair<std::string, double>> integrals{
      {"sin(20 * pi * t)^2", 0.5},
      {"exp(-((t - 0.613) / 0.004)^2)", 0.004 * std::sqrt(std::numbers::pi)},
      {"t > 0.3141 ? 1 : 0", 1 - 0.3141},
      {"1e-20 * exp(5 * t)", 1e-20 * std::expm1(5.0) / 5}};
  for (const auto& [source, exact] : integrals) {
    Quadrature equation(source);
    Controlled run(equation, until(1));
    run.run(1);
    EXPECT_NEAR(run.integral, exact, 1e-3 * exact) << source;
    EXPECT_LT(run.steps.size(), 3000) << source;
    EXPECT_EQ(run.control.outrun_by(), nullptr) << source;
  }
}

TEST(StepControl, LeavesALinearSourceToTheWaves) {
  Quadrature equation("1 + t");
  Controlled run(equation, until(4));
  run.run(4);
  EXPECT_EQ(run.steps, std::vector(8, 0.5));
}

TEST(StepControl, GoesOnFromItsMemoryWithTheSameSteps) {
  Quadrature equation("exp(-3 * t) * sin(40 * t)");
  Controlled whole(equation, until(2));
  whole.run(1);
  const double middle = whole.time;
  const StepControl::Memory memory = whole.control.memory();
  whole.steps.clear();
  whole.run(2);
  const auto resumed_steps = [&](const Forcing::Label& label) {
    equation.label = label;
    Controlled resumed(equation, until(2), middle, memory);
    resumed.run(2);
    return resumed.steps;
  };
  EXPECT_EQ(resumed_steps({"0"}), whole.steps);
  EXPECT_EQ(resumed_steps({"p", "0"}), whole.steps) << "from a checkpoint with the former name";
  EXPECT_NE(resumed_steps({"p"}), whole.steps);
}

TEST(StepControl, LetsAnImplicitStepGrowFromTheExplicitOne) {
  Quadrature equation("t", {.constant_diffusion_rate = 1024});
  TimeOptions options = until(100);
  options.diffusion = Stepping::implicitly;
  Controlled run(equation, options);
  run.run(1);
  EXPECT_EQ(run.steps, (std::vector{0x1p-11, 0x1p-9, 0x1p-7, 0x1p-5, 0x1p-3, 0.5, 0.5}));
}

TEST(StepControl, FollowsTheEstimateOfTheError) {
  Quadrature equation;
  Controlled run(equation, until(100));
  const Report report = run.reductions.blank();
  const Step step{0, run.first_length(), 0.5};
  equation.estimate = 8;
  EXPECT_NEAR(run.control.retake(step, report, report).value_or(0), 0.25, 0.05);
  equation.estimate = 1;
  EXPECT_EQ(run.control.retake(step, report, report), std::nullopt);
  run.control.accept(step, report);
  EXPECT_LT(run.first_length(), 0.5);
  EXPECT_EQ(Controlled(equation, until(100), 0.5, run.control.memory()).first_length(),
            run.first_length());
}

/// y' = -y^2 + source + decay y, with the parts that a solver would treat as its fluxes, its
/// sources and its implicit diffusion.
class Riccati final : public StageParts {
 public:
  Riccati(double source, double decay) : source_(source), decay_(decay) {}

  void begin_stage(const Stage& /*stage*/, RankReport& /*report*/) override {}
  void advance_sources(const Stage& stage, TimeInterval interval, RankReport& /*report*/) override {
    value(stage.out) = value(stage.in) + interval.length * source_;
  }
  /// With split sources, it is a one-step method that solves y' = -y^2 exactly.
  void advance_explicitly(const Stage& stage, std::optional<TimeInterval> then_sources,
                          RankReport& /*report*/) override {
    const double y = value(stage.in);
    const double base = stage.base != nullptr ? *(*stage.base)[0][0] : y;
    value(stage.out) = then_sources
                           ? y / (1 + stage.dt * y) + then_sources->length * source_
                           : base + stage.weight * (y - base + stage.dt * (source_ - y * y));
  }
  void solve_implicit(const Stage& stage) override {
    if (decay_ == 0) return;
    const double start =
        lanes_of(stage.implicit.start_from(Batch(value(stage.out)), memory_.data()))[0];
    value(stage.out) = start / (1 - stage.implicit.share * stage.dt * decay_);
    memory_[0] += stage.implicit.remembered * value(stage.out);
  }
  void end_stage(const Stage& /*stage*/, RankReport& /*report*/) override {}
  void measure(Field& /*state*/, double /*time*/, RankReport& /*report*/) override {}

  /// y(1), from y(0) = 1/2.
  double solve(const TimeOptions& options, int steps) {
    const Grid grid = four_cells();
    Integrator integrator(grid, {.state_size = 1, .has_sources = true}, options);
    value(integrator.state()) = 0.5;
    for (int k = 0; k < steps; ++k) {
      RankReport report;
      integrator.attempt(*this, {1.0 * k / steps, 1.0 / steps, (k + 1.0) / steps}, false, report);
      integrator.accept();
    }
    return value(integrator.state());
  }

  double order(const TimeOptions& options, double exact) {
    return std::log2((solve(options, 200) - exact) / (solve(options, 400) - exact));
  }

 private:
  static double& value(Field& field) { return *field[0][0]; }

  double source_;
  double decay_;
  std::array<double, lanes> memory_{};
};

TEST(Integrator, EachHasItsOrder) {
  const double exact = std::tanh(1 + std::atanh(0.5));
  TimeOptions options = until(1);
  for (const IntegratorEntry& entry : integrator_table()) {
    options.integrator = entry.name;
    const double order =
        entry.lookback > 0 ? entry.order : static_cast<double>(entry.stages.size());
    EXPECT_NEAR(Riccati(1, 0).order(options, exact), order, 0.1) << entry.name;
  }
  options.integrator = "euler";
  options.splits_sources = true;
  EXPECT_NEAR(Riccati(1, 0).order(options, exact), 2, 0.1) << "Strang splitting";
}

TEST(Integrator, ImplicitHalfIsOfSecondOrderAndDampsStiffModes) {
  TimeOptions options = until(1);
  options.integrator = "ssprk3";
  EXPECT_NEAR(Riccati(0, -1).order(options, 1 / (3 * std::numbers::e - 1)), 2, 0.1);
  EXPECT_LT(std::abs(Riccati(0, -1e12).solve(options, 1)), 1e-10);
}

}  // namespace
}  // namespace slipline::test
