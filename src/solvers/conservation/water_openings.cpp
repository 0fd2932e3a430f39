#include "solvers/conservation/water_openings.hpp"

namespace slipline {

/// The wave speed c keeps u + 2 c, where u = -g q / c^2. Newton's method falls to the root of that
/// cubic from above. The given state holds unless the water inside can drown it.
WaterOpenings::Stream WaterOpenings::at_inlet(Stream inside, Stream given) const {
  const double discharge = -given.h * given.u;
  const double invariant = inside.u + 2 * sqrt(law_.g * inside.h);
  if (discharge == 0)
    return {inside.u == 0 ? inside.h : square(max(0.5 * invariant, 0.0)) / law_.g, 0};
  double c = max(0.5 * invariant, 0.0) + std::cbrt(0.5 * law_.g * discharge);
  for (int k = 0; k < 100; ++k) {
    const double next =
        c - (square(c) * (2 * c - invariant) - law_.g * discharge) / (c * (6 * c - 2 * invariant));
    if (!(next < c)) break;
    c = next;
  }
  const double h = square(c) / law_.g;
  return h > law_.conjugate_depth(given.h, given.u) ? Stream{h, -discharge / h} : given;
}

/// A supercritical stream feels only a depth that can push a jump upstream. The level can neither
/// draw a stream nor feed one faster than critically.
WaterOpenings::Stream WaterOpenings::at_outlet(Stream inside, double depth) const {
  const double c = sqrt(law_.g * inside.h);
  if (inside.u > c && depth < law_.conjugate_depth(inside.h, inside.u)) return inside;
  const double own = sqrt(law_.g * depth);
  const double critical = (inside.u + 2 * c) / 3;
  if (own < critical && inside.u <= c) return {square(critical) / law_.g, critical};
  return {depth, max(inside.u + 2 * (c - own), -own)};
}

void WaterOpenings::fill(Field& state) const {
  using Water = ShallowWater;
  const Grid& grid = sides_.grid();
  for (const Boundaries::Piece& piece : sides_.pieces(&Segment::holds_water, margin)) {
    const int normal = Water::velocity(piece.side.normal);
    const int tangent = Water::velocity(other(piece.side.normal));
    const double outwards = piece.side.upper ? 1 : -1;
    const HeldWater held = piece.segment->water;
    for (int k = piece.cells.begin; k < piece.cells.end; ++k) {
      const ConstRow cell = cell_beside(grid, state, piece.side, k);
      const ConstRow given = piece.given + k;
      const auto w = Water::primitive<double>({*cell[0], *cell[1], *cell[2], *cell[3]});
      const Stream inside{w[Water::depth], outwards * w[normal]};
      const Stream stream =
          held == HeldWater::discharge
              ? at_inlet(inside, {*given[Water::depth], outwards * *given[normal]})
              : at_outlet(inside, held == HeldWater::depth
                                      ? *given[Water::depth]
                                      : max(*given[Water::surface] - *cell[Water::bed], 0.0));
      const bool leaves = stream.u > 0;
      for (int layer = 0; layer < grid.ghosts(piece.side.normal); ++layer) {
        const Row ghost = cell_beside(grid, state, piece.side, k, -1 - layer);
        *ghost[Water::depth] = stream.h + Water::film;
        *ghost[normal] = outwards * stream.h * stream.u;
        *ghost[tangent] = stream.h * (leaves ? w[tangent] : *given[tangent]);
        for (int v = Water::size; v < variables_; ++v)
          *ghost[v] = stream.h * (leaves ? *cell[v] / *cell[Water::depth] : *given[v]);
      }
    }
  }
}

void WaterOpenings::replace(Axis axis, const Strip& strip, int j, Row flux) const {
  using Water = ShallowWater;
  // Beside an opening, a half step moves a wall's ghost cell unlike its image, and the wall would
  // leak.
  sides_.each_face(axis, strip, j, &Segment::is_wall,
                   [&](SidePlace side, int i, const Segment& wall, ConstRow /*given*/) {
                     const ConstRow cell = axis == Axis::x ? strip.row(j) + (side.upper ? i - 1 : i)
                                                           : strip.row(side.upper ? j : j + 1) + i;
                     const double leak = std::exchange(flux[Water::depth][i], 0.0);
                     flux[Water::velocity(other(axis))][i] = 0;
                     for (int v = Water::size; v < variables_; ++v)
                       flux[v][i] =
                           wall.values ? flux[v][i] - leak * *cell[v] / *cell[Water::depth] : 0;
                   });
  const auto is_inlet = [](const Segment& segment) {
    return segment.water == HeldWater::discharge;
  };
  sides_.each_face(axis, strip, j, is_inlet,
                   [&](SidePlace side, int i, const Segment& /*segment*/, ConstRow /*given*/) {
                     const ConstRow ghost = axis == Axis::x
                                                ? strip.row(j) + (side.upper ? i : i - 1)
                                                : strip.row(side.upper ? j + 1 : j) + i;
                     const double h = *ghost[Water::depth];
                     const double speed = *ghost[Water::velocity(axis)] / h;
                     for (int v = 0; v < variables_; ++v)
                       flux[v][i] = v == Water::bed ? 0 : speed * *ghost[v];
                     if (h > Water::dry) flux[Water::velocity(axis)][i] += 0.5 * law_.g * square(h);
                   });
}

}  // namespace slipline
