// What the cells along the bodies add to their forces, torques and fluxes.
#include "solvers/incompressible/immersed_cells.hpp"

namespace slipline {

/// What a node exchanges with other nodes cancels in the sum. The rest of what it feels comes from
/// a body. So does what any cell exchanges with one that only holds a wall's value.
void ImmersedCells::add_loads(const Field& state, const Field* forces, Point drive,
                              const BodyColumns& columns, Report& report) const {
  const Mesh& mesh = grid_.mesh();
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      if (own.wall == nullptr) continue;
      const auto [i, j] = own.cell;
      const int body = own.wall->body;
      const Point size = size_of(mesh, own.global);
      const Point center = center_of(mesh, own.global);
      Point force{0, 0};
      double couple = 0;  // the torque about the centre
      for (const Axis axis : both_axes) {
        const int v = static_cast<int>(index(axis));
        force[axis] += (own.fluid - (own.is_node ? 1 : 0)) * size.x * size.y *
                       (drive[axis] + (forces != nullptr ? (*forces)[j][v][i] : 0));
        if (own.is_node) force[axis] += size.x * size.y * gradient_excess(own, state, axis);
      }
      for (const Vent& vent : own.vents) {
        if (own.is_node)
          force = force - Point{blown_by(vent, own, state, 0), blown_by(vent, own, state, 1)};
        for (int v = 2; v < faces_; ++v) {
          if (own.is_node || std::ranges::count(held_at(own), v) == 0)
            columns.add_flux(vent.wall->body, v, blown_by(vent, own, state, v), report);
        }
      }
      for (const SidePlace side : all_sides) {
        const std::ptrdiff_t next = (side.upper ? 1 : -1) * state.stride(side.normal);
        const double* p = state[j][faces_ + 2] + i;
        // A side of the domain bears the pressure on just the open part of a face.
        const double passed_on = !neighbour(mesh, own.global, side) ? own.shares.at(index(side))
                                 : own.sees_node.at(index(side))    ? 1
                                                                    : 0;
        const double length =
            ((own.is_node ? 1 : 0) - passed_on) * length_of(mesh, own.global, side);
        force = force + (p[next] + own_share(own, side) * (*p - p[next])) * length * outward(side);
        if (own.sees_node.at(index(side))) continue;
        const double flow = outflow(own, state, side);
        const std::ptrdiff_t upwind = i + (flow > 0 ? 0 : next);
        if (own.is_node) {
          const Point carried = flow * Point{state[j][0][upwind], state[j][1][upwind]};
          force = force + carried;
          couple += cross(0.5 * size[side.normal] * outward(side), carried);
          continue;
        }
        for (const int v : held_at(own)) {
          if (v >= 2) columns.add_flux(body, v, flow * state[j][v][upwind], report);
        }
      }
      columns.add_force(body, center, force, report);
      columns.add_couple(body, couple, report);
    }
  }
}

}  // namespace slipline
