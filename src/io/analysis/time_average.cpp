#include "io/analysis/time_average.hpp"

namespace slipline {

TimeAverage::TimeAverage(const Grid& grid, SolutionReader& solver, std::vector<CellFormula> fields,
                         double from)
    : grid_(grid),
      solver_(solver),
      fields_(std::move(fields)),
      reader_(grid, solver, fields_),
      sums_{{grid, static_cast<int>(fields_.size())}, from} {}

TimeAverage::TimeAverage(const TimeAverage& earlier, const Handover& handover,
                         SolutionReader& solver)
    : grid_(handover.to()),
      solver_(solver),
      fields_(earlier.fields_),
      reader_(grid_, solver, fields_),
      sums_{handover(earlier.sums_.values), earlier.sums_.from, earlier.sums_.pending} {}

/// If the mean begins within a step, the field at Sums::from is interpolated linearly.
void TimeAverage::add(Field& state, const Step& step) {
  const double length = step.to - max(step.from, sums_.from);
  if (length <= 0) return;
  const double own_share = 0.5 * length * (length / (step.to - step.from));
  const double weight = std::exchange(sums_.pending, length - own_share) + own_share;
  is_spoilt_ = true;
  reader_.read(state, step.from, false, [&](Span cells) {
    for (std::size_t k = 0; k < fields_.size(); ++k) {
      const Row sum = sums_.values[cells.j].from(static_cast<int>(k)) + cells.i;
      transform(
          sum, {reader_.values(k, cells)}, sum, 1, cells.n,
          [weight](const Batch& so_far, const Batch& value) { return so_far + weight * value; });
    }
  });
  reader_.check();
  is_spoilt_ = false;
}

void TimeAverage::read(Field& state, double time, std::size_t k, std::span<double> values) {
  FormulaReader(grid_, solver_, {fields_[k]}).read_all(state, time, values);
  auto value = values.begin();
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    const double* sum = sums_.values[j][static_cast<int>(k)];
    for (int i = 0; i < grid_.cells(Axis::x); ++i, ++value)
      *value = (sum[i] + sums_.pending * *value) / (time - sums_.from);
  }
}

}  // namespace slipline
