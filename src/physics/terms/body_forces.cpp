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

Accelerations::Accelerations(const Grid& grid, const BodyForces& body)
    : grid_(grid),
      swirl_(body.swirl.value_or(0)),
      gravity_(grid, body.gravity),
      work_(grid, body.work),
      rows_(body.swirl ? 4 : 0, grid.cells(Axis::x) + margin, 2) {}

ConstRow Accelerations::total(ConstRow q, Span cells) {
  if (swirl_ == 0) return gravity(cells);
  copy(gravity(cells), rows_[0], 2, cells.n);
  const Coefficient per_radius = grid_.rings().of(Rings::per_radius, cells.i, cells.j);
  double* outwards = rows_[0][static_cast<int>(index(grid_.rings().radial()))];
  for (int i = 0; i < cells.n; i += lanes)
    store(outwards + i, load(outwards + i) + squared_swirl(q, i) * per_radius.at(i));
  return rows_[0];
}

/// From the centre to a face, the potential of the centrifugal force falls by the change of w^2
/// / 2.
ConstRow Accelerations::work(ConstRow q, Span cells) {
  if (swirl_ == 0) return work_of_gravity(cells);
  copy(work_of_gravity(cells), rows_[1], 4, cells.n);
  const Axis radial = grid_.rings().radial();
  const Coefficient per_radius = grid_.rings().of(Rings::per_radius, cells.i, cells.j);
  const RowGeometry row = grid_.geometry(cells.i, cells.j);
  const Coefficient width = radial == Axis::x ? Coefficient{row.dx} : Coefficient{nullptr, row.dy};
  const Row faces = rows_[1].from(2 * static_cast<int>(index(radial)));
  for (int i = 0; i < cells.n; i += lanes) {
    const Batch reach = 0.5 * width.at(i) * per_radius.at(i);
    const Batch scale = squared_swirl(q, i) * reach;
    store(faces, i,
          load<2>(faces, i) + scale * Vector<Batch, 2>{0.5 * reach - 1.0, 0.5 * reach + 1.0});
  }
  return rows_[1];
}

}  // namespace slipline
