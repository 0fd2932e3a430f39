#include "expr/cell_evaluator.hpp"

#include <fmt/format.h>

#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// The parts of `program` for a table that depends on `reads`. Reading a table of every cell from
/// memory costs as much as a few simple operations.
std::vector<int> parts_for(const Program& program, Reads reads) {
  constexpr int worth_a_table = 4;
  std::vector<int> costs;
  for (int value = 0; value < program.size(); ++value) {
    const Instruction& own = program[value];
    int cost = own.op == Op::call || own.op == Op::power ? worth_a_table : 1;
    for (const int operand : own.operands) cost += costs[operand];
    costs.push_back(own.reads == reads && own.op != Op::variable ? std::min(cost, worth_a_table)
                                                                 : 0);
  }
  const int least = (reads & reads_y) != 0 ? worth_a_table : 1;
  return program.outermost([&](int value) { return costs[value] >= least; });
}

}  // namespace

std::string describe_fault(const std::string& label, double value, double least,
                           const std::string& where, double time) {
  const std::string shown = std::isnan(value) ? "NaN" : fmt::format("{:.6g}", value);
  if (std::isfinite(value)) {
    return fmt::format("{}: must be at least {}, and is {} {}, t = {:.6g}", label, least, shown,
                       where, time);
  }
  return fmt::format("{}: must be finite, and is {} {}, t = {:.6g}", label, shown, where, time);
}

int CellEvaluator::tables_for(const CellFormula& formula) {
  return static_cast<int>(parts_for(formula.program, reads_x | reads_y).size());
}

CellEvaluator::CellEvaluator(const Grid& grid, const CellFormula& formula, const Names& fields,
                             std::optional<Axis> faces)
    : grid_(&grid),
      labels_(formula.labels),
      reads_(formula.program.reads()),
      faces_(faces),
      variables_(CellFormula::first_field + formula.fields.size()),
      rest_({}) {
  for (const std::string& field : formula.fields) {
    field_runs_.push_back(position_of(fields, field));
  }
  for (const Axis axis : both_axes) {
    const bool is_read = (reads_ & (axis == Axis::x ? reads_x : reads_y)) != 0;
    const GridAxis& cells = grid.mesh()[axis];
    places_[axis] = RowBuffer(2, is_read ? grid.cells(axis) : 0);
    for (int k = grid.with_ghosts(axis).begin; is_read && k < grid.with_ghosts(axis).end; ++k) {
      const int i = grid.global(axis, k);
      const int face = cells.periodic() ? cells.image(i) : std::clamp(i, 0, cells.cells());
      places_[axis][0][0][k] = faces == axis ? cells.face(face) : cells.center(cells.image(i));
      places_[axis][0][1][k] = cells.width(i);
    }
  }
  Program program = formula.program;
  for (int value = 0; value < program.size(); ++value) {
    const Instruction& own = program[value];
    if (own.op != Op::variable || own.reads == reads_x) continue;
    is_alike_in_rows_ = is_alike_in_rows_ && own.number == static_cast<double>(CellFormula::dy);
  }
  for (const Reads reads : {reads_x, reads_x | reads_y, reads_x | reads_t}) hoist(program, reads);
  rest_ = RowProgram(std::move(program));
}

void CellEvaluator::hoist(Program& program, Reads reads) {
  const std::vector<int> parts = parts_for(program, reads);
  if (parts.empty()) return;
  const std::size_t first = variables_.size();
  variables_.resize(first + parts.size());
  const Range columns = grid_->with_ghosts(Axis::x);
  const Range rows = grid_->with_ghosts(Axis::y);
  const int count = (reads & reads_t) != 0 ? 2 : (reads & reads_y) != 0 ? rows.size() : 1;
  Table& table = tables_.emplace_back(
      Table{RowProgram(program.part(parts)), reads, first,
            RowBuffer(static_cast<int>(parts.size()), grid_->cells(Axis::x), count)});
  for (int row = 0; row < count && (reads & reads_t) == 0; ++row) {
    fill(table, row, {columns.begin, rows.begin + row, columns.size()});
  }

  Program rest;
  rest.results = rest.include(program, program.results, [&](int value) -> std::optional<int> {
    const auto part = std::ranges::find(parts, value);
    if (part == parts.end()) return std::nullopt;
    return rest.variable(first + static_cast<std::size_t>(part - parts.begin()), reads);
  });
  program = std::move(rest);
}

void CellEvaluator::fill(Table& table, int row, Span cells) {
  move_to(cells.i, cells.j);
  table.program.run(variables_, cells.n, table.values[row] + cells.i);
}

void CellEvaluator::follow_time(Span cells) {
  if (tables_.empty() || (tables_.back().reads & reads_t) == 0) return;
  const double time = variables_[CellFormula::t].constant;
  if (filled_.at(latest_).time != time) latest_ = 1 - latest_;
  Filled& held = filled_.at(latest_);
  if (held.time == time && held.columns.contains(cells.i) &&
      held.columns.contains(cells.i + cells.n - 1))
    return;
  held = {time, {cells.i, cells.i + cells.n}};
  fill(tables_.back(), static_cast<int>(latest_), cells);
}

void CellEvaluator::move_to(int i, int j) {
  if ((reads_ & reads_x) != 0) {
    variables_[CellFormula::x].run = places_.x[0][0] + i;
    variables_[CellFormula::dx].run = places_.x[0][1] + i;
  }
  if ((reads_ & reads_y) != 0) {
    variables_[CellFormula::y].constant = places_.y[0][0][j];
    variables_[CellFormula::dy].constant = places_.y[0][1][j];
  }
  for (Table& table : tables_) {
    const Row row = table.values[(table.reads & reads_t) != 0   ? static_cast<int>(latest_)
                                 : (table.reads & reads_y) != 0 ? j + grid_->ghosts(Axis::y)
                                                                : 0];
    for (std::size_t k = 0; k < table.program.program().results.size(); ++k) {
      variables_[table.first_variable + k].run = row[static_cast<int>(k)] + i;
    }
  }
}

ConstRow CellEvaluator::evaluate(Span cells, double time, FieldRuns fields) {
  variables_[CellFormula::t].constant = time;
  const bool is_as_high =
      (reads_ & reads_y) == 0 || places_.y[0][1][cells.j] == places_.y[0][1][cells_.j];
  if (is_alike_in_rows_ && is_as_high && cells.i == cells_.i && cells.n == cells_.n) {
    cells_ = cells;
    return results_[0];
  }
  follow_time(cells);
  move_to(cells.i, cells.j);
  for (std::size_t k = 0; k < field_runs_.size(); ++k) {
    variables_[CellFormula::first_field + k].run = fields[field_runs_[k]];
  }
  cells_ = cells;
  if (cells.n > widest_) {  // in 1D, a whole row would be as large as a field
    widest_ = cells.n;
    results_ = RowBuffer(static_cast<int>(rest_.program().results.size()), widest_);
  }
  all_finite_ = rest_.run(variables_, cells.n, results_[0]);
  return results_[0];
}

std::optional<Fault> CellEvaluator::fault(double least) const {
  if (all_finite_ && least == -infinity) return std::nullopt;
  const Mesh& mesh = grid_->mesh();
  const int j = mesh.y.image(grid_->global(Axis::y, cells_.j));
  for (int k = 0; k < cells_.n; ++k) {
    for (std::size_t v = 0; v < labels_.size(); ++v) {
      const double value = results_[0][static_cast<int>(v)][k];
      if (std::isfinite(value) && value >= least) continue;
      if (!faces_ && !(Range{0, grid_->cells(Axis::x)}.contains(cells_.i + k) &&
                       Range{0, grid_->cells(Axis::y)}.contains(cells_.j)))
        continue;
      const int i = mesh.x.image(grid_->global(Axis::x, cells_.i + k));
      if (is_solid(mesh, {i, j})) continue;
      const std::string where = (faces_ ? "on a face of " : "in ") + mesh.describe_cell(i, j);
      return Fault{mesh.place_of(i, j), describe_fault(labels_[v], value, least, where,
                                                       variables_[CellFormula::t].constant)};
    }
  }
  return std::nullopt;
}

}  // namespace slipline
