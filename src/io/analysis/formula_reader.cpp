#include "io/analysis/formula_reader.hpp"

#include "physics/laws/derived.hpp"

namespace slipline {

FormulaReader::FormulaReader(const Grid& grid, SolutionReader& solver,
                             const std::vector<CellFormula>& formulas)
    : grid_(grid), solver_(solver) {
  for (const CellFormula& formula : formulas) {
    for (const std::string& field : formula.fields) {
      if (!contains(fields_, field)) fields_.push_back(field);
    }
  }
  for (const CellFormula& formula : formulas) evaluators_.emplace_back(grid, formula, fields_);
}

void FormulaReader::read(Field& state, double time, bool needs_ghosts,
                         const std::function<void(Span)>& visit) {
  time_ = time;
  fault_.reset();
  if (needs_ghosts || FieldRows::has_gradients(fields_)) solver_.fill_ghosts(state, time);
  if (evaluators_.empty()) return;
  solver_.read(state, time, fields_, [&](Span cells, FieldRuns runs) {
    cells_ = cells;
    runs_ = runs;
    visit(cells);
  });
}

const double* FormulaReader::values(std::size_t k, Span cells) {
  moved_runs_.clear();
  for (const double* run : runs_) moved_runs_.push_back(run + (cells.i - cells_.i));
  const double* values = evaluators_[k].evaluate(cells, time_, moved_runs_)[0];
  std::optional<Fault> fault = evaluators_[k].fault();
  if (fault && (!fault_ || fault->place < fault_->place)) fault_ = std::move(fault);
  return values;
}

void FormulaReader::read_all(Field& state, double time, std::span<double> values) {
  read(state, time, false, [&](Span cells) {
    std::copy_n(this->values(0, cells), cells.n,
                values.begin() + std::ptrdiff_t{cells.j} * grid_.cells(Axis::x) + cells.i);
  });
  check();
}

void FormulaReader::check() const {
  const Fault own = fault_.value_or(Fault{infinity, {}});
  const double first = grid_.comm().reduce(own.place, MPI_MIN);
  if (first == infinity) return;
  throw numerical_failure("{}", grid_.comm().from_first(own.place == first, own.story));
}

}  // namespace slipline
