// The expressions of `[source]`.
#include "base/error.hpp"
#include "expr/formula_driver.hpp"
#include "physics/terms/stiffness.hpp"

namespace slipline {
namespace {

class Source final : public Term {
 public:
  Source(const Grid& grid, const System& system, const Forces& forces, Reductions& reductions)
      : grid_(grid),
        source_(forces.source),
        fields_(system, forces.feedback, sees_state() ? grid.cells(Axis::x) : 0),
        rates_(grid, source_.formula, fields_.names()) {
    if (sees_state()) {
      stiffness_.emplace(grid, system, forces, reductions);
      return;  // the first `measure` checks it
    }
    grid.comm().agree([&] {
      for (int j = 0; j < grid.cells(Axis::y); ++j) {
        rates_.evaluate({0, j, grid.cells(Axis::x)}, 0);
        if (const std::optional<Fault> fault = rates_.fault()) throw bad_input("{}", fault->story);
      }
    });
  }

  std::vector<int> driven() const override { return source_.variables; }
  bool needs_middle_state() const override { return sees_state(); }

  void add_rates(ConstRow q, Span cells, Moment moment, Row rates, RankReport& report) override {
    ConstRow own = rates_.evaluate(cells, moment.from + 0.5 * moment.length,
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
  double stiffness(const Report& report) const override {
    return stiffness_ ? stiffness_->stable_rate(report) : 0;
  }
  double forcing_rate(const Report& report) const override {
    return stiffness_ ? stiffness_->accurate_rate(report) : 0;
  }
  Bottleneck bottleneck(const Report& report) const override {
    return {forcing_rate(report),
            fmt::format("[source], which responds to a change of the state at a rate of {:.3g}",
                        stiffness(report))};
  }

  std::optional<Driver> driver() override {
    return driver_of(grid_, "source", source_.formula, source_.variables);
  }

 private:
  bool sees_state() const { return !source_.formula.fields.empty(); }

  const Grid& grid_;
  VariableFormula source_;
  LocalFields fields_;
  CellEvaluator rates_;
  std::optional<Stiffness> stiffness_;
};

}  // namespace

std::unique_ptr<Term> make_source(const Grid& grid, const System& system, const Forces& forces,
                                  Reductions& reductions) {
  return std::make_unique<Source>(grid, system, forces, reductions);
}

}  // namespace slipline
