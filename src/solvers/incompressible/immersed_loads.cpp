// What the cells along the bodies add to their forces, torques and fluxes.
#include "solvers/incompressible/immersed_cells.hpp"

namespace slipline {

std::pair<Point, double> ImmersedCells::slip_load(const Own& own, const Field& state) const {
  const double p = state[own.cell.y][faces_ + 2][own.cell.x];
  std::pair<Point, double> load{{0, 0}, 0};
  for (const SidePlace side : all_sides) {
    const Face& face = own.faces[index(side)];
    load.first = load.first - p * face.share * face.length * outward(side);
  }
  if (own.cut == nullptr) return load;
  for (const WallPiece& wall : own.cut->walls)
    load.second += p * wall.length() * cross(wall.middle(), wall.normal());
  return load;
}

/// What a cell exchanges with others that take part cancels in the sum. The rest of what it feels
/// comes from a body. So does what any cell exchanges with one that only holds a wall's value.
void ImmersedCells::add_loads(const Field& state, const Field* forces, Point drive,
                              const BodyColumns& columns, Report& report) const {
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      if (own.wall == nullptr) continue;
      const auto [i, j] = own.cell;
      const int body = own.wall->body;
      const double area = own.size.x * own.size.y;
      const double depth = grid_.depth(j);
      // The couple is the torque about the centre.
      auto [force, couple] = own.slips ? slip_load(own, state) : std::pair{Point{0, 0}, 0.0};
      const double mass = own.slips ? own.inertia : own.is_node ? 1 : 0;
      // The fluid that the cell leaves out has about the body's acceleration.
      const Body& moving = grid_.mesh().cuts->body_of(*own.wall);
      if (moving.motion)
        force = force - (own.fluid - mass) * area *
                            moving.course.acceleration_at(time_.value_or(0))
                                .at(moving.arm_to(grid_.mesh(), own.center));
      for (const Axis axis : both_axes) {
        const double pull = forces != nullptr ? (*forces)[j][static_cast<int>(index(axis))][i] : 0;
        force[axis] += (own.fluid - mass) * area * (drive[axis] + pull);
        if (own.slips) {
          for (const bool upper : {false, true})
            force[axis] -= mass * area * pull * own.faces[index(SidePlace{axis, upper})].excess;
        } else if (own.is_node) {
          force[axis] += area * gradient_excess(own, state, axis);
        }
      }
      for (const Vent& vent : own.vents) {
        if (own.has_velocity())
          force = force - Point{blown_by(vent, own, state, 0), blown_by(vent, own, state, 1)};
        // What crosses a wall only since the step holds it still is no load.
        const auto swept = [&](int v) {
          return vent.swept != 0 ? vent.swept * swept_value(vent, own, state, v) : 0;
        };
        force = force + Point{swept(0), swept(1)};
        if (!own.has_velocity()) couple += cross(vent.wall->middle(), {swept(0), swept(1)});
        for (int v = 2; v < faces_; ++v) {
          const double blown = own.is_node || !own.holds(v) ? blown_by(vent, own, state, v) : 0;
          columns.add_flux(vent.wall->body, own.center, v, depth * (blown - swept(v)), report);
        }
      }
      for (const SidePlace side : all_sides) {
        const Face& face = own.faces[index(side)];
        const std::ptrdiff_t next = (side.upper ? 1 : -1) * state.stride(side.normal);
        const double* p = state[j][faces_ + 2] + i;
        const double length = ((own.slips ? face.share : mass) - face.passed_on) * face.length;
        force = force + (p[next] + face.own_share * (*p - p[next])) * length * outward(side);
        if (face.sees_node) continue;
        const double flow = outflow(own, state, side);
        const std::ptrdiff_t upwind = i + (flow > 0 ? 0 : next);
        if (own.has_velocity() && face.passed_on == 0) {
          const Point carried = flow * Point{state[j][0][upwind], state[j][1][upwind]};
          force = force + carried;
          couple += cross(0.5 * own.size[side.normal] * outward(side), carried);
        }
        for (const int v : own.held) {
          if (v < 2 || own.is_node) continue;
          const double carrier = v == swirl_ ? outflow(own, state, side, Weighting::moment) : flow;
          columns.add_flux(body, own.center, v, depth * carrier * state[j][v][upwind], report);
        }
      }
      columns.add_force(body, own.center, depth * force, report);
      if (!grid_.mesh().is_axisymmetric()) columns.add_couple(body, couple, report);
    }
  }
}

}  // namespace slipline
