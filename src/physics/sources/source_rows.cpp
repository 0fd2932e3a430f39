#include "physics/sources/source_rows.hpp"

#include <algorithm>

namespace slipline {
namespace {

CellFormula with_side_of_poles(const System& system, const VariableFormula& source) {
  CellFormula formula = source.formula;
  if (formula.fields.empty()) return formula;
  const int side = add_side_of_poles(system, source, formula.program);
  formula.program.results.push_back(side);
  return formula;
}

}  // namespace

/// A scalar changes no other field.
bool follows(const System& system, int field, int variable) {
  return field == variable ||
         (field < system.size() && variable < system.flow().size() && system.has_density());
}

bool feeds_back(const System& system, const VariableFormula& source, int value) {
  const Names fields = field_names(system.variables());
  const Program part = source.formula.program.part({value});
  for (int k = 0; k < part.size(); ++k) {
    if (part[k].op != Op::variable || part[k].reads != reads_fields) continue;
    const std::string& name =
        source.formula.fields[static_cast<std::size_t>(part[k].number) - CellFormula::first_field];
    const auto changes_it = [&](int variable) {
      return follows(system, static_cast<int>(position_of(fields, name)), variable);
    };
    if (contains(fields, name) && std::ranges::any_of(source.variables, changes_it)) return true;
  }
  return false;
}

std::vector<int> switches_of(const System& system, const VariableFormula& source) {
  const Program& program = source.formula.program;
  std::vector<int> found;
  for (int value = 0; value < program.size(); ++value) {
    const bool compares = program[value].op == Op::less || program[value].op == Op::less_equal;
    if (compares && feeds_back(system, source, value)) found.push_back(value);
  }
  return found;
}

int add_side_of_poles(const System& system, const VariableFormula& source, Program& program) {
  const Program& own = source.formula.program;
  std::vector<bool> is_unguarded(static_cast<std::size_t>(own.size()));
  for (const int result : own.results) is_unguarded[result] = true;
  const int zero = program.constant(0);
  int side = zero;
  for (int value = own.size() - 1; value >= 0; --value) {
    const Instruction& instruction = own[value];
    const Op op = instruction.op;
    const bool passes_a_pole_on = op == Op::add || op == Op::subtract || op == Op::multiply ||
                                  op == Op::divide || op == Op::negate || op == Op::power;
    if (!is_unguarded[value] || !passes_a_pole_on) continue;
    for (const int operand : instruction.operands) is_unguarded[operand] = true;
    const int divisor = instruction.operands.back();
    if (op != Op::divide || !feeds_back(system, source, divisor)) continue;
    side = program.add(
        Op::add, {program.add(Op::add, {side, side}), program.add(Op::less, {divisor, zero})});
  }
  return side;
}

std::vector<Slope> add_slopes(Program& program, int sources, const Names& read,
                              const Names& fields) {
  std::vector<Slope> slopes;
  std::vector<int> results = program.results;
  std::size_t variable = CellFormula::first_field;
  for (const std::string& name : read) {
    Program own = program.part({results.begin(), results.begin() + sources});
    int source = 0;
    for (const std::optional<int> slope : differentiate(own, variable++)) {
      if (slope) {
        slopes.push_back({source, static_cast<int>(position_of(fields, name))});
        results.push_back(program.include(own, {*slope}).front());
      }
      ++source;
    }
  }
  program = program.part(results);
  return slopes;
}

void SourceJacobian::choose_column(int variable, ConstRow w, int n) {
  column_ = variable;
  n_ = n;
  std::fill_n(rows_[0][variable], n, 1.0);
  system_.primitive_change(w, rows_[0], rows_[1], n);
  std::fill_n(rows_[0][variable], n, 0.0);
}

bool SourceJacobian::find_entries(int source, ConstRow values, double* entries) const {
  bool responds = false;
  for (const auto [its_source, field] : slopes_) {
    if (its_source == source && follows(system_, field, column_)) {
      const double* response = rows_[1][field];
      for (int i = 0; i < n_; i += lanes) {
        const Batch part = load(values[0] + i) * load(response + i);
        store(entries + i, responds ? load(entries + i) + part : part);
      }
      responds = true;
    }
    values = values.from(1);
  }
  return responds;
}

SourceRows::SourceRows(const TermContext& context, VariableFormula source)
    : source_(std::move(source)),
      fields_(context.system, context.feedback, sees_state() ? context.grid.cells(Axis::x) : 0),
      evaluator_(context.grid, with_side_of_poles(context.system, source_), fields_.names()) {}

void SourceRows::add(ConstRow q, Span cells, double time, Row rates, RankReport& report) {
  ConstRow own = at(q, cells, time);
  report.fail(fault(), sees_state());
  for (const int v : variables()) {
    transform(rates.from(v), own, rates.from(v), 1, cells.n, std::plus());
    own = own.from(1);
  }
}

void SourceRows::move(ConstRow q, int n, double factor, ConstRow rates, Row moved) const {
  copy(q, moved, static_cast<int>(fields_.names().size()), n);
  for (const int v : variables()) {
    transform(q.from(v), rates, moved.from(v), 1, n,
              [factor](const Batch& value, const Batch& rate) { return value + factor * rate; });
    rates = rates.from(1);
  }
}

}  // namespace slipline
