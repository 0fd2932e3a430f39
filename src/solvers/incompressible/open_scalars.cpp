#include "solvers/incompressible/open_scalars.hpp"

namespace slipline {

OpenScalars::OpenScalars(const SolverContext& context, const Boundaries& sides)
    : grid_(context.grid), sides_(sides), size_(context.system.size()), ranges_(context) {
  for (int v = context.system.flow().size(); v < size_; ++v) {
    if (!context.physics.diffusivities.diffuses(v)) scalars_.push_back(v);
  }
}

void OpenScalars::fill(Field& state) const {
  if (scalars_.empty()) return;
  for (const Boundaries::Piece& piece : sides_.pieces(&Segment::is_opening, 1)) {
    const SidePlace side = piece.side;
    if (!Continuation::fits(grid_, side.normal)) continue;
    const Continuation line(grid_.mesh()[side.normal], side.upper);
    const int normal = static_cast<int>(index(side.normal));
    for (int k = piece.cells.begin; k < piece.cells.end; ++k) {
      if (!has_room_to_continue(grid_, side, k)) continue;
      const auto at = [&](int v, int depth) -> double& {
        return *cell_beside(grid_, state, side, k, depth)[v];
      };
      const bool leaves = (side.upper ? 1 : -1) * (at(normal, 0) + at(normal, -1)) > 0;
      std::array<double, max_variables> from{};
      std::array<double, max_variables> changes{};
      for (const int v : scalars_) {
        const Continuation::Cells cells{at(v, 0), at(v, 1), at(v, 2)};
        const bool is_given = !leaves && piece.segment->supplies(v);
        from[v] = is_given ? piece.given[v][k] : cells[0];
        changes[v] = is_given ? line.slope_beyond(from[v], cells) * line.distance(0)
                     : leaves ? 2 * line.rise_to_side(cells)
                              : 0;
      }
      ranges_.limit(from.data(), leaves, changes.data());
      for (const int v : scalars_) at(v, -1) = from[v] + changes[v];
    }
  }
}

}  // namespace slipline
