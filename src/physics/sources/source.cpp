// The terms that `[source]` makes, and which of its expressions go to which.
#include <algorithm>

#include "physics/sources/cell_integrator.hpp"
#include "physics/sources/source_error.hpp"

namespace slipline {
namespace {

/// Whether the sources change what they read.
bool has_a_loop(const System& system, const VariableFormula& source) {
  return std::ranges::any_of(source.formula.program.results,
                             [&](int result) { return feeds_back(system, source, result); });
}

/// Sources that are a part of each stage.
class StageSource : public Term {
 public:
  /// Unless the source `limits_step`, it has no rates and no error.
  StageSource(const TermContext& context, const VariableFormula& source, bool limits_step = true)
      : rows_(context, source) {
    if (!rows_.sees_state()) {
      context.grid.comm().agree([&] { check_given(context.grid); });
      return;
    }
    if (!limits_step) return;
    const Stiffness& stiffness = stiffness_.emplace(context, source);
    if (!context.stepping.is_fixed && has_a_loop(context.system, source))
      error_.emplace(context, rows_, stiffness);
  }

  void add_sources(ConstRow q, Span cells, TimeInterval interval, Row rates,
                   RankReport& report) final {
    rows_.add(q, cells, interval.from + 0.5 * interval.length, rates, report);
  }

  bool may_err(const Report& report, double dt, const Accuracy& accuracy) const final {
    return error_ && !error_->is_negligible(report, dt, accuracy);
  }
  double error_of_step(ConstRow q, Span cells, TimeInterval step, const Accuracy& accuracy) final {
    return error_ ? error_->of(q, cells, step, accuracy) : 0;
  }

  /// The first call checks a source that sees the state.
  void measure(const Field& state, ConstRow q, Span cells, double time,
               CellStatistics& /*statistics*/, RankReport& report) override {
    if (stiffness_) return stiffness_->measure(state, q, cells, time, report);
    if (time > 0 || !rows_.sees_state()) return;
    rows_.at(q, cells, time);
    report.fail(rows_.fault(), true);
  }
  void conclude(const Field& /*state*/, double time, CellStatistics& /*statistics*/,
                RankReport& report) override {
    if (stiffness_) stiffness_->conclude(time, report);
  }
  TermRates rates(const Report& report) const override {
    return stiffness_ ? stiffness_->rates(report) : TermRates{};
  }
  Bottleneck bottleneck(const Report& report) const final {
    const TermRates own = rates(report);
    return {own.response,
            fmt::format("[source], which responds to a change of the state at a rate of {:.3g}",
                        own.stiffness)};
  }

 protected:
  SourceRows rows_;

 private:
  void check_given(const Grid& grid) {
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      rows_.at({}, {0, j, grid.cells(Axis::x)}, 0);
      if (const std::optional<Fault> fault = rows_.fault()) throw bad_input("{}", fault->story);
    }
  }

  std::optional<Stiffness> stiffness_;
  std::optional<SourceError> error_;
};

/// Sources that each cell integrates. Unless the case calls them stiff, they limit the step as the
/// others do, so that splitting them from the fluxes does no harm. Stiff ones limit it only by what
/// comes back to them through an incompressible flow.
class IntegratedSource final : public StageSource {
 public:
  IntegratedSource(const TermContext& context, const VariableFormula& source)
      : StageSource(context, source, !is_stiff(context) || has_choice(context)),
        is_stiff_(is_stiff(context)),
        has_choice_(has_choice(context)),
        integrator_(context, rows_) {
    if (is_stiff_ && context.feedback == Feedback::by_advection)
      through_flow_.emplace(context, source, Stiffness::Loops::through_the_flow);
  }

  std::span<const int> integrated() const override { return rows_.variables(); }
  bool can_join_stages() const override { return has_choice_; }
  void join_stages(bool joins) override { is_in_stages_ = joins; }
  void integrate(Row q, Span cells, TimeInterval interval, const Accuracy& accuracy,
                 RankReport& report) override {
    integrator_.advance(q, cells, interval, accuracy, report);
  }

  void measure(const Field& state, ConstRow q, Span cells, double time, CellStatistics& statistics,
               RankReport& report) override {
    StageSource::measure(state, q, cells, time, statistics, report);
    if (through_flow_) through_flow_->measure(state, q, cells, time, report);
  }
  void conclude(const Field& state, double time, CellStatistics& statistics,
                RankReport& report) override {
    StageSource::conclude(state, time, statistics, report);
    if (through_flow_) through_flow_->conclude(time, report);
  }
  TermRates rates(const Report& report) const override {
    if (!is_stiff_ || is_in_stages_) return StageSource::rates(report);
    return through_flow_ ? through_flow_->rates(report) : TermRates{};
  }

 private:
  static bool is_stiff(const TermContext& context) {
    return context.stepping.sources == SourceStepping::stiff;
  }
  static bool has_choice(const TermContext& context) {
    return context.stepping.is_implicit && !context.stepping.is_fixed;
  }

  bool is_stiff_;
  bool has_choice_;
  bool is_in_stages_ = false;
  CellIntegrator integrator_;
  std::optional<Stiffness> through_flow_;
};

/// The sources of the variables for which `is_chosen` holds, with only the fields that they read.
template <class IsChosen>
VariableFormula some_of(const VariableFormula& all, IsChosen is_chosen) {
  VariableFormula some;
  std::vector<int> results;
  for (std::size_t k = 0; k < all.variables.size(); ++k) {
    if (!is_chosen(all.variables[k])) continue;
    some.variables.push_back(all.variables[k]);
    some.formula.labels.push_back(all.formula.labels[k]);
    results.push_back(all.formula.program.results[k]);
  }
  Program& program = some.formula.program;
  Names& fields = some.formula.fields;
  program.results = program.include(all.formula.program, results, [&](int value) {
    const Instruction& own = all.formula.program[value];
    if (own.op != Op::variable || own.reads != reads_fields) return std::optional<int>();
    const std::string& name =
        all.formula.fields[static_cast<std::size_t>(own.number) - CellFormula::first_field];
    if (!contains(fields, name)) fields.push_back(name);
    return std::optional(
        program.variable(CellFormula::first_field + position_of(fields, name), reads_fields));
  });
  return some;
}

/// In incompressible flow the pressure ties each cell's velocity to all others'. A cell can
/// integrate a force alone only if that responds to the velocity in the same way everywhere, and no
/// opening or body holds the flow to anything else. The vorticity feels no pressure, but a cell
/// cannot follow the velocity that its vorticity makes.
bool can_integrate_flow(const TermContext& context, const VariableFormula& all) {
  const System& system = context.system;
  const VariableFormula of_flow = some_of(all, [&](int v) { return v < system.flow().size(); });
  if (!has_a_loop(system, of_flow)) return false;
  if (context.feedback == Feedback::by_vorticity) return true;
  if (!context.is_enclosed) return false;
  const Names fields = field_names(system.variables());
  Program program = of_flow.formula.program;
  auto result = static_cast<std::size_t>(of_flow.formula.size());
  for (const Slope slope :
       add_slopes(program, of_flow.formula.size(), of_flow.formula.fields, fields)) {
    const bool varies = (program[program.results[result++]].reads & (reads_x | reads_y)) != 0;
    if (varies && slope.field < system.flow().size()) return false;
  }
  return true;
}

/// The variables whose sources each cell integrates. Explicit steps would chatter at a switch, or
/// stall short of it, so sources with one are integrated whether or not they are stiff.
std::vector<int> integrated_variables(const TermContext& context, const VariableFormula& all) {
  const System& system = context.system;
  if (context.stepping.sources == SourceStepping::never_split) return {};
  const bool takes_flow = context.feedback == Feedback::none || can_integrate_flow(context, all);
  const auto reads_only_its_cell = [&](int v) {
    const Names read = some_of(all, [v](int other) { return other == v; }).formula.fields;
    return context.feedback != Feedback::by_vorticity ||
           !(contains(read, "u") || contains(read, "v"));
  };
  const VariableFormula part = some_of(all, [&](int v) {
    return (takes_flow || v >= system.flow().size()) && reads_only_its_cell(v);
  });
  const TermStepping& stepping = context.stepping;
  const bool may_split = !(stepping.is_implicit && stepping.is_fixed);  // see SplitChoice
  const bool is_wanted = stepping.sources == SourceStepping::stiff
                             ? has_a_loop(system, part)
                             : may_split && !switches_of(system, part).empty();
  return is_wanted ? part.variables : std::vector<int>();
}

/// Null if there is no source of that kind.
std::unique_ptr<Term> make_source(const TermContext& context, const VariableFormula& all,
                                  bool is_integrated) {
  const std::vector<int> integrated = integrated_variables(context, all);
  const VariableFormula own =
      some_of(all, [&](int v) { return (std::ranges::count(integrated, v) > 0) == is_integrated; });
  if (own.variables.empty()) return nullptr;
  if (is_integrated) return std::make_unique<IntegratedSource>(context, own);
  return std::make_unique<StageSource>(context, own);
}

/// Adds w^2 / r to the source of v. The pressure then holds it as it does any other force, and the
/// step follows the waves that it makes.
void add_centrifugal_force(VariableFormula& source) {
  CellFormula& formula = source.formula;
  Program& program = formula.program;
  if (!contains(formula.fields, "w")) formula.fields.emplace_back("w");
  const int swirl =
      program.variable(CellFormula::first_field + position_of(formula.fields, "w"), reads_fields);
  const int force = program.add(Op::divide, {program.add(Op::multiply, {swirl, swirl}),
                                             program.variable(CellFormula::y, reads_y)});
  const auto place = std::ranges::lower_bound(source.variables, 1) - source.variables.begin();
  if (std::ranges::count(source.variables, 1) > 0) {
    program.results[place] = program.add(Op::add, {program.results[place], force});
    return;
  }
  source.variables.insert(source.variables.begin() + place, 1);
  program.results.insert(program.results.begin() + place, force);
  formula.labels.insert(formula.labels.begin() + place, "the centrifugal force");
}

/// A source that is a plain 0 is left out.
void read_source(const TermInput& input, Physics& physics) {
  std::vector<Expression> expressions;
  VariableFormula source;
  for (int v = 0; v < input.system.size(); ++v) {
    const std::string path = "source." + input.entry.sources[v];
    if (!input.values.has(path) || trim(input.values.expression(path).text) == "0") continue;
    expressions.push_back(input.values.expression(path));
    source.variables.push_back(v);
  }
  const bool swirls = input.entry.family == Family::projection && input.system.swirl();
  if (expressions.empty() && !swirls) return;
  Names fields = field_names(input.system.variables());
  if (input.entry.family == Family::vorticity) fields.insert(fields.end(), {"u", "v"});
  if (!expressions.empty())
    source.formula = compile_cells(input.values.definitions(), expressions, fields);
  if (input.sampling == Sampling::average)
    source.formula = source.formula.averaged(input.dimensions);
  if (swirls) add_centrifugal_force(source);
  const auto maker = [&](bool is_integrated) {
    return [=](const TermContext& context) { return make_source(context, source, is_integrated); };
  };
  const bool sees_state = !source.formula.fields.empty();
  physics.terms.push_back(
      {.make = maker(false),
       .driven = source.variables,
       .given = {{"source", source.formula, -infinity, source.variables}},
       .needs_middle_state = sees_state,
       .tables = source.formula.size() + 3 + (sees_state ? 10 * input.system.size() + 8 : 0)});
  if (sees_state) physics.terms.push_back({.make = maker(true), .driven = source.variables});
}

}  // namespace

TermEntry source_term() {
  return {"a source",
          {},
          {Feature::axisymmetry, Feature::bodies, Feature::immersed_bodies},
          {},
          read_source};
}

}  // namespace slipline
