#include "io/analysis/formula_reader.hpp"

#include "io/analysis/derivatives.hpp"
#include "physics/laws/derived.hpp"

namespace slipline {

FormulaReader::FormulaReader(const Grid& grid, SolutionReader& solver,
                             const std::vector<CellFormula>& formulas)
    : grid_(grid), solver_(solver) {
  for (const CellFormula& formula : formulas) {
    for (const std::string& field :
         std::span(formula.fields).first(formula.fields.size() - formula.along.size())) {
      if (!contains(fields_, field)) fields_.push_back(field);
    }
  }
  // The runs of the derivatives follow those of the fields, and go by their numbers.
  Names runs = fields_;
  std::vector<CellFormula> operands;
  for (CellFormula formula : formulas) {
    for (std::string& name : std::span(formula.fields).last(formula.along.size()))
      name = runs.emplace_back(std::to_string(runs.size()));
    operands.insert(operands.end(), formula.differentiated.begin(), formula.differentiated.end());
    axes_.insert(axes_.end(), formula.along.begin(), formula.along.end());
    evaluators_.emplace_back(grid, formula, runs);
  }
  if (operands.empty()) return;
  const auto count = static_cast<int>(operands.size());
  operand_reader_ = std::make_unique<FormulaReader>(grid, solver, operands);
  operands_ = slopes_ = Field(grid, count);
  untimed_ = std::make_unique<Profile>();
  halo_ = std::make_unique<Halo>(grid, count, Range{0, count}, *untimed_);
}

void FormulaReader::find_derivatives(Field& state, double time) {
  operand_reader_->read(state, time, false, [&](Span cells) {
    for (int k = 0; k < operands_.variables(); ++k) {
      std::copy_n(operand_reader_->values(static_cast<std::size_t>(k), cells), cells.n,
                  operands_[cells.j][k] + cells.i);
    }
  });
  fault_ = operand_reader_->fault();
  halo_->exchange(operands_);
  differentiate(grid_, operands_, axes_, slopes_);
}

void FormulaReader::read(Field& state, double time, bool needs_ghosts,
                         const std::function<void(Span)>& visit) {
  time_ = time;
  fault_.reset();
  if (operand_reader_) find_derivatives(state, time);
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
  for (int v = 0; v < slopes_.variables(); ++v)
    moved_runs_.push_back(slopes_[cells.j][v] + cells.i);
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
