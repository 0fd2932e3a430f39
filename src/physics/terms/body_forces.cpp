#include "physics/terms/body_forces.hpp"

#include "mesh/sampling.hpp"

namespace slipline {

CellFormula work_of(const CellFormula& gravity) {
  CellFormula work;
  Program& program = work.program;
  for (const Axis axis : both_axes) {
    const std::size_t width = CellFormula::dx + index(axis);
    for (const double face : {-0.5, 0.5}) {
      const auto at = [&](double widths) {
        PerAxis<double> offset{0, 0};
        offset[axis] = widths;
        return gravity.include_moved(program, offset)[index(axis)];
      };
      const int middle = at(0.5 * face);
      int mean = middle;
      for (const GaussPoint& point : gauss_points(1)) {
        mean = program.add_departure(mean, point.weight, at(face * (0.5 + point.offset.x)), middle);
      }
      const int way = program.add(
          Op::multiply,
          {program.constant(face), program.variable(width, CellFormula::reads_of(width))});
      program.results.push_back(program.add(Op::multiply, {way, mean}));
      work.labels.push_back(gravity.labels[index(axis)]);
    }
  }
  program = program.part(program.results);
  return work;
}

}  // namespace slipline
