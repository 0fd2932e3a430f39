// What the cells along the bodies add to their forces, torques and fluxes.
#include "mesh/bodies/nearby.hpp"
#include "solvers/incompressible/immersed_cells.hpp"

namespace slipline {

RigidVector ImmersedCells::slip_load(const Own& own, const Field& state) const {
  const double p = state[own.cell.y][layout_.potential()][own.cell.x];
  RigidVector load{{0, 0}, 0};
  for (const SidePlace side : all_sides) {
    const Face& face = own.faces[index(side)];
    load.linear = load.linear - p * face.share * face.length * outward(side);
  }
  if (own.cut == nullptr) return load;
  for (const WallPiece& wall : own.cut->walls)
    load.angular += p * wall.length() * cross(wall.middle(), wall.normal());
  return load;
}

void ImmersedCells::add_load(const Own& own, const RigidVector& load, const BodyColumns& columns,
                             Report& report) const {
  columns.add_force(own.wall->body, own.center, grid_.depth(own.cell.y) * load.linear, report);
  if (!grid_.mesh().is_axisymmetric()) columns.add_couple(own.wall->body, load.angular, report);
}

/// What a cell exchanges with others that take part cancels in the sum. The rest of what it feels
/// comes from a body.
void ImmersedCells::add_pressure_loads(const Field& state, const BodyColumns& columns,
                                       Report& report) const {
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      if (own.wall == nullptr) continue;
      RigidVector load = own.slips ? slip_load(own, state) : RigidVector();
      for (const Axis axis : both_axes) {
        if (own.is_node && !own.slips)
          load.linear[axis] += own.size.x * own.size.y * gradient_excess(own, state, axis);
      }
      const double* p = state[own.cell.y][layout_.potential()] + own.cell.x;
      for (const SidePlace side : all_sides) {
        const Face& face = own.faces[index(side)];
        const double next = p[(side.upper ? 1 : -1) * state.stride(side.normal)];
        const double length =
            ((own.slips ? face.share : own.mass()) - face.passed_on) * face.length;
        load.linear = load.linear + (next + face.own_share * (*p - next)) * length * outward(side);
      }
      add_load(own, load, columns, report);
    }
  }
}

/// The velocity is taken to rise in proportion to the distance from the wall, at the rate that
/// fits the nodes around.
void ImmersedCells::add_uncounted_momentum(const Field& state, const BodyColumns& columns,
                                           Report& report) const {
  const Mesh& mesh = grid_.mesh();
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      if (own.slips || own.wall == nullptr || own.cut == nullptr || own.vents.empty()) continue;
      Point inwards{0, 0};
      Point middle{0, 0};
      Point velocity{0, 0};
      double length = 0;
      for (const Vent& vent : own.vents) {
        const double part = vent.wall->length();
        inwards = inwards - part * vent.wall->normal();
        middle = middle + part * vent.wall->middle();
        velocity = velocity + part * Point{vent.given[0], vent.given[1]};
        length += part;
      }
      if (!mesh.cuts->body_of(*own.wall).motion || norm(inwards) < 0.7 * length)
        continue;  // round a tip
      const auto height = [&](Point place) {
        return dot(place - 1 / length * middle, inwards) / length;
      };
      Point slope{0, 0};
      double squares = tiny;
      for (const NearbyCell& each : nearby_cells(mesh, own.cut->cell)) {
        const double weight = max(height(each.apart), 0.0);
        const ConstRow node = state[own.cell.y + each.step.y] + (own.cell.x + each.step.x);
        slope = slope + weight * (Point{*node[0], *node[1]} - 1 / length * velocity);
        squares += square(weight);
      }
      const double uncounted = own.fluid * height(own.cut->centroid) - own.mass() * height({0, 0});

      add_load(own, {own.size.x * own.size.y * uncounted / squares * slope}, columns, report);
    }
  }
}

/// The fluid that a cell leaves out has about the acceleration of the body.
Point ImmersedCells::unfelt_force(const Own& own, const Field* forces, Point drive) const {
  const Body& body = grid_.mesh().cuts->body_of(*own.wall);
  if (body.motion)
    drive =
        drive -
        body.course.acceleration_at(time_.value_or(0)).at(body.arm_to(grid_.mesh(), own.center));
  Point force{0, 0};
  for (const Axis axis : both_axes) {
    const double pull =
        forces != nullptr ? (*forces)[own.cell.y][static_cast<int>(index(axis))][own.cell.x] : 0;
    force[axis] = (own.fluid - own.mass()) * (drive[axis] + pull);
    for (const bool upper : {false, true}) {
      if (own.slips)
        force[axis] -= own.mass() * pull * own.faces[index(SidePlace{axis, upper})].excess;
    }
  }
  return own.size.x * own.size.y * force;
}

/// What any cell exchanges with one that only holds a wall's value comes from a body too. What
/// crosses a moving wall only since the step holds it still does not.
void ImmersedCells::add_loads(const Field& state, const Field* forces, Point drive,
                              const BodyColumns& columns, Report& report) const {
  add_pressure_loads(state, columns, report);
  for (const auto& row : rows_) {
    for (const Own& own : row) {
      if (own.wall == nullptr) continue;
      const auto [i, j] = own.cell;
      const double depth = grid_.depth(j);
      RigidVector load{unfelt_force(own, forces, drive)};
      for (const Vent& vent : own.vents) {
        const auto given = [&](int v, bool takes_part) {
          return (takes_part ? blown_by(vent, own, state, v) : 0) -
                 (vent.swept != 0 ? vent.swept * swept_value(vent, own, state, v) : 0);
        };
        load = load - RigidVector::of({given(0, own.has_velocity()), given(1, own.has_velocity())},
                                      own.has_velocity() ? Point{0, 0} : vent.wall->middle());
        for (int v = 2; v < layout_.carried; ++v)
          columns.add_flux(vent.wall->body, own.center, v,
                           depth * given(v, own.is_node || !own.holds(v)), report);
      }
      for (const SidePlace side : all_sides) {
        const Face& face = own.faces[index(side)];
        if (face.sees_node) continue;
        const double flow = outflow(own, state, side);
        const std::ptrdiff_t upwind =
            i + (flow > 0 ? 0 : (side.upper ? 1 : -1) * state.stride(side.normal));
        if (own.has_velocity() && face.passed_on == 0) {
          load = load + RigidVector::of(flow * Point{state[j][0][upwind], state[j][1][upwind]},
                                        0.5 * own.size[side.normal] * outward(side));
        }
        for (const int v : own.held) {
          if (v < 2 || own.is_node) continue;
          const double carrier = v == swirl_ ? outflow(own, state, side, Weighting::moment) : flow;
          columns.add_flux(own.wall->body, own.center, v, depth * carrier * state[j][v][upwind],
                           report);
        }
      }
      add_load(own, load, columns, report);
    }
  }
}

}  // namespace slipline
