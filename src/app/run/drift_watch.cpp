#include "app/run/drift_watch.hpp"

#include "mesh/continuation.hpp"

namespace slipline {
namespace {

constexpr int steps_between_drift_looks = 256;
/// By this factor a value must have left those of the start.
constexpr double clear_drift = 1.25;
/// The Mach number of an inflow that is worth a notice.
constexpr double clear_inflow = 0.1;

}  // namespace

/// A source or gravity changes the pressure with good reason.
DriftWatch::DriftWatch(const Problem& problem)
    : problem_(problem),
      is_watching_(problem.entry.has(Feature::gas) &&
                   any_segment(problem.sides, &Segment::lets_out) &&
                   !any_segment(problem.sides, [](const Segment& each) {
                     return each.gives_ghosts || each.is_opening();
                   })) {
  for (int v = 0; v < problem.system->flow().size(); ++v)
    is_watching_ = is_watching_ && !problem.physics.drives(v);
}

DriftWatch::Sight DriftWatch::look(const Grid& grid, SolutionReader& solver, Field& state,
                                   double time) const {
  const Mesh& mesh = grid.mesh();
  const Names names{"u", "v", "mach", problem_.entry.has(Feature::temperature) ? "p" : "rho"};
  std::array<double, 7> most{-infinity};  // as in a Sight, with minus the lowest
  solver.read(state, time, names, [&](Span cells, FieldRuns runs) {
    const int row = grid.global(Axis::y, cells.j);
    for (int i = 0; i < cells.n; ++i) {
      if (is_solid(mesh, {grid.global(Axis::x, cells.i + i), row})) continue;
      most[0] = max(most[0], -runs[3][i]);
      most[1] = max(most[1], runs[3][i]);
      most[2] = max(most[2], runs[2][i]);
    }
    for (const SidePlace side : all_sides) {
      if (grid.ghosts(side.normal) == 0 || !grid.touches(side.normal, side.upper)) continue;
      Box beside{{cells.i, cells.i + cells.n}, {cells.j, cells.j + 1}};
      const int first = inside_of(grid, side);
      if (!beside[side.normal].contains(first)) continue;
      beside[side.normal] = {first, first + 1};
      const Side& segments = side_at(problem_.sides, side);
      for (int i = beside.x.begin; i < beside.x.end; ++i) {
        const CellIndex cell{grid.global(Axis::x, i), row};
        const int k = i - cells.i;
        const double inward = (side.upper ? -1 : 1) * runs[index(side.normal)][k];
        if (!(inward > 0) || is_solid(mesh, cell) ||
            !segments.at(segment_at(mesh, side, segments, cell[other(side.normal)], time))
                 .has_no_gradient)
          continue;
        double& inflow = most.at(3 + index(side));
        inflow = max(inflow, runs[2][k] * inward / std::hypot(runs[0][k], runs[1][k]));
      }
    }
  });
  grid.comm().reduce(most, MPI_MAX);
  return {-most[0], most[1], most[2], {most[3], most[4], most[5], most[6]}};
}

void DriftWatch::follow(const Grid& grid, SolutionReader& solver, Field& state, Frame& frame) {
  if (!is_watching_ ||
      (start_ && !frame.is_last && !frame.passes_multiple_of(steps_between_drift_looks)))
    return;
  const Sight now = look(grid, solver, state, frame.time);
  const Sight& start = start_ ? *start_ : start_.emplace(now);
  const auto* const fastest = std::ranges::max_element(now.inflows);
  if (*fastest > max(clear_drift * start.fastest, clear_inflow)) {
    frame.notices.push_back(
        fmt::format("{}: at t = {:.6g} gas comes in through outflow at Mach {:.2g}; nothing sets "
                    "its state, so it may "
                    "bring energy without end; an outlet lets in only what the surroundings have",
                    side_key(all_sides.at(static_cast<std::size_t>(fastest - now.inflows.begin()))),
                    frame.time, *fastest));
  } else if (start.lowest > 0 && (clear_drift * now.highest < start.lowest ||
                                  now.lowest > clear_drift * start.highest)) {
    frame.notices.push_back(
        fmt::format("boundary: at t = {:.6g} the pressure is everywhere {} than it was anywhere at "
                    "the start; neither "
                    "outflow nor diode holds it, and an outlet does",
                    frame.time, now.highest < start.lowest ? "lower" : "higher"));
  } else {
    return;
  }
  is_watching_ = false;
}

}  // namespace slipline
