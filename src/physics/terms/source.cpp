// The expressions of `[source]`: S(q, x, t) in q_t + div F(q) = S.
#include "physics/terms/stiffness.hpp"

namespace slipline {
namespace {

class Source final : public Term {
 public:
  Source(const TermContext& context, VariableFormula source)
      : source_(std::move(source)),
        fields_(context.system, context.feedback, sees_state() ? context.grid.cells(Axis::x) : 0),
        rates_(context.grid, source_.formula, fields_.names()) {
    const Grid& grid = context.grid;
    if (sees_state()) {
      stiffness_.emplace(context, source_);
      return;  // the first `measure` checks the source
    }
    grid.comm().agree([&] {
      for (int j = 0; j < grid.cells(Axis::y); ++j) {
        rates_.evaluate({0, j, grid.cells(Axis::x)}, 0);
        if (const std::optional<Fault> fault = rates_.fault()) throw bad_input("{}", fault->story);
      }
    });
  }

  void add_sources(ConstRow q, Span cells, TimeInterval interval, Row rates,
                   RankReport& report) override {
    ConstRow own = rates_.evaluate(cells, interval.from + 0.5 * interval.length,
                                   sees_state() ? fields_.of(q, cells.n) : FieldRuns());
    report.fail(rates_.fault(), sees_state());
    for (const int v : source_.variables) {
      transform(rates.from(v), own, rates.from(v), 1, cells.n, std::plus());
      own = own.from(1);
    }
  }

  void measure(const Field& state, ConstRow q, Span cells, double time,
               CellStatistics& /*statistics*/, RankReport& report) override {
    if (stiffness_) stiffness_->measure(state, q, cells, time, report);
  }
  TermRates rates(const Report& report) const override {
    if (!stiffness_) return {};
    return {.stiffness = stiffness_->stable_rate(report),
            .accuracy = stiffness_->accurate_rate(report)};
  }
  Bottleneck bottleneck(const Report& report) const override {
    const TermRates own = rates(report);
    return {own.accuracy,
            fmt::format("[source], which responds to a change of the state at a rate of {:.3g}",
                        own.stiffness)};
  }

 private:
  bool sees_state() const { return !source_.formula.fields.empty(); }

  VariableFormula source_;
  LocalFields fields_;
  CellEvaluator rates_;
  std::optional<Stiffness> stiffness_;
};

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
  if (expressions.empty()) return;
  Names fields = field_names(input.system.variables());
  if (input.entry.family == Family::vorticity) fields.insert(fields.end(), {"u", "v"});
  source.formula = compile_cells(input.values.definitions(), expressions, fields);
  if (input.sampling == Sampling::average)
    source.formula = source.formula.averaged(input.dimensions);
  const bool sees_state = !source.formula.fields.empty();
  physics.terms.push_back(
      {.make =
           [source](const TermContext& context) {
             return std::make_unique<Source>(context, source);
           },
       .driven = source.variables,
       .given = {{"source", source.formula, -infinity, source.variables}},
       .needs_middle_state = sees_state,
       .tables = source.formula.size() + 3 + (sees_state ? 7 * input.system.size() : 0)});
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
