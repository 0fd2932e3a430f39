#include "formulas/cell_formula.hpp"

#include "grid/sampling.hpp"

namespace slipline {

CellFormula CellFormula::of_field(const std::string& name) {
  CellFormula formula{{}, {name}, {"the field " + name}};
  formula.program.results = {formula.program.variable(first_field, reads_fields)};
  return formula;
}

/// As in `sample`, summing departures from the centre keeps a constant exact.
CellFormula CellFormula::averaged(int dimensions) const {
  Program mean;
  const auto values_at = [&](PerAxis<double> offset) {
    return mean.include(program, program.results, [&](int value) -> std::optional<int> {
      const Instruction& own = program[value];
      const auto index = static_cast<std::size_t>(own.number);
      if (own.op != Op::variable || index > y) return std::nullopt;
      const double widths = index == x ? offset.x : offset.y;
      if (widths == 0) return std::nullopt;
      const int shift =
          mean.add(Op::multiply, {mean.constant(widths), mean.variable(index + dx, own.reads)});
      return mean.add(Op::add, {mean.variable(index, own.reads), shift});
    });
  };
  const std::vector<int> center = mean.results = values_at({0, 0});
  for (const GaussPoint& point : gauss_points(dimensions)) {
    const std::vector<int> values = values_at(point.offset);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (values[k] == center[k]) continue;
      const int departure = mean.add(Op::subtract, {values[k], center[k]});
      mean.results[k] = mean.add(
          Op::add,
          {mean.results[k], mean.add(Op::multiply, {mean.constant(point.weight), departure})});
    }
  }
  return {mean, fields, labels};
}

CellFormula CellFormula::given_parts() const {
  Program parts = program.part(program.outermost(
      [&](int value) { return (program[value].reads & (reads_t | reads_fields)) == reads_t; }));
  for (int& part : parts.results) {
    const int is_finite =
        parts.add(Op::less, {parts.add(Op::abs, {part}), parts.constant(infinity)});
    part = parts.add(Op::choose, {is_finite, part, parts.constant(0)});
  }
  return {parts, {}, Names(parts.results.size())};
}

}  // namespace slipline
