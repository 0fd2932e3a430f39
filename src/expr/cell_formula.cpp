#include "expr/cell_formula.hpp"

#include "mesh/sampling.hpp"

namespace slipline {

CellFormula CellFormula::of_field(const std::string& name) {
  CellFormula formula{{}, {name}, {"the field " + name}};
  formula.program.results = {formula.program.variable(first_field, reads_fields)};
  return formula;
}

std::vector<int> CellFormula::include_moved(Program& into, PerAxis<double> offset) const {
  return into.include(program, program.results, [&](int value) -> std::optional<int> {
    const Instruction& own = program[value];
    if (own.op != Op::variable || own.number > static_cast<double>(y)) return std::nullopt;
    const auto index = static_cast<std::size_t>(own.number);
    const double widths = index == x ? offset.x : offset.y;
    if (widths == 0) return std::nullopt;
    const int shift =
        into.add(Op::multiply, {into.constant(widths), into.variable(index + dx, own.reads)});
    return into.add(Op::add, {into.variable(index, own.reads), shift});
  });
}

CellFormula CellFormula::averaged(int dimensions) const {
  Program mean;
  const std::vector<int> center = mean.results = include_moved(mean, {0, 0});
  for (const GaussPoint& point : gauss_points(dimensions)) {
    const std::vector<int> values = include_moved(mean, point.offset);
    for (std::size_t k = 0; k < values.size(); ++k) {
      mean.results[k] = mean.add_departure(mean.results[k], point.weight, values[k], center[k]);
    }
  }
  return {mean, fields, labels};
}

CellFormula CellFormula::given_parts() const {
  Program parts = program.part(program.outermost(
      [&](int value) { return (program[value].reads & (reads_t | reads_fields)) == reads_t; }));
  // A field in the phase of a wave does not change its frequency.
  for (int value = 0; value < program.size(); ++value) {
    const Instruction& own = program[value];
    if (own.op != Op::call || !contains({"sin", "cos"}, own.function->name) ||
        (own.reads & reads_t) == 0 || (own.reads & reads_fields) == 0)
      continue;
    const auto as_one = [&](int inner) {
      const bool is_field =
          program[inner].op == Op::variable && program[inner].reads == reads_fields;
      return is_field ? std::optional(parts.constant(1)) : std::nullopt;
    };
    parts.results.push_back(parts.include(program, {value}, as_one).front());
  }
  for (int& part : parts.results) {
    const int is_finite =
        parts.add(Op::less, {parts.add(Op::abs, {part}), parts.constant(infinity)});
    part = parts.add(Op::choose, {is_finite, part, parts.constant(0)});
  }
  return {parts, {}, Names(parts.results.size())};
}

}  // namespace slipline
