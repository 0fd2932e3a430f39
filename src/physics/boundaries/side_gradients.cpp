#include "physics/boundaries/side_gradients.hpp"

namespace slipline {

SideGradients::SideGradients(const Boundaries& sides, const System& system)
    : sides_(sides), grid_(sides.grid()), system_(system) {
  for (const SidePlace side : all_sides) lines_.emplace_back(grid_.mesh()[side.normal], side.upper);
}

SideGradients::State SideGradients::primitive(const Field& state, SidePlace side, int along,
                                              int depth) const {
  State w{};
  const ConstRow cell = cell_beside(grid_, state, side, along, depth);
  for (int v = 0; v < system_.size(); ++v) w[v] = *cell[v];
  system_.to_primitive(w.data(), w.data());
  return w;
}

double SideGradients::value(const Field& state, SidePlace side, int along, int depth,
                            int variable) const {
  const ConstRow cell = cell_beside(grid_, state, side, along, depth);
  if (variable == 0 || !system_.has_density()) return *cell[variable];
  return primitive(state, side, along, depth)[variable];
}

/// Across a wall's cell the pressure hardly changes, so the wall's temperature gives its density.
double SideGradients::better_ghost(const Field& state, SidePlace side, int along, int variable,
                                   const Segment& segment, ConstRow given) const {
  const auto at = [&](int depth) { return value(state, side, along, depth, variable); };
  const std::map<int, int>& held = segment.viscous_dirichlet;
  if (held.contains(variable)) return 2 * *given[held.at(variable)] - at(0);

  const bool can_continue =
      Continuation::fits(grid_, side.normal) && has_room_to_continue(grid_, side, along);
  if (variable == GasRows::mass && held.contains(GasRows::energy) && system_.gas()->has_energy()) {
    const State first = primitive(state, side, along, 0);
    const double wall = *given[held.at(GasRows::energy)];
    const double pressure = first[GasRows::energy];
    const auto pressure_at = [&](int depth) {
      return value(state, side, along, depth, GasRows::energy);
    };
    const double rise =
        can_continue ? lines_[index(side)].rise_to_side({pressure, pressure_at(1), pressure_at(2)})
                     : 0;
    return at(0) * (2 * (1 + rise / (pressure + system_.gas()->stiffness(first.data()))) *
                        system_.gas()->temperature(first.data()) / wall -
                    1);
  }
  return can_continue ? lines_[index(side)].smoother_ghost(at(-1), {at(0), at(1), at(2)}) : at(-1);
}

void SideGradients::correct(const Field& state, Span cells, Axis axis, int variable, double factor,
                            double* values) const {
  const Role role = system_.variables()[variable].role;
  const auto is_free = [&](const Segment& segment) { return !segment.fixes(variable, role, axis); };
  for (const bool upper : {false, true}) {
    const SidePlace side{axis, upper};
    sides_.each_face(side, cells, is_free, [&](int i, const Segment& segment, ConstRow given) {
      const int along = axis == Axis::x ? cells.j : cells.i + i;
      const GridAxis& line = grid_.mesh()[axis];
      const int face = upper ? line.cells() : 0;
      const double outer = line.gap(face);
      const double inner = line.gap(upper ? face - 1 : 1);
      const double change = better_ghost(state, side, along, variable, segment, given) -
                            value(state, side, along, -1, variable);
      values[i] += (upper ? factor : -factor) * change * inner / (outer * (outer + inner));
    });
  }
}

}  // namespace slipline
