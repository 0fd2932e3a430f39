#include "physics/bodies/contacts.hpp"

#include "base/error.hpp"
#include "mesh/bodies/silhouette.hpp"
#include "physics/bodies/motion.hpp"

namespace slipline {
namespace {

constexpr double restitution = 0.5;

/// A corner of one body near an edge of another, or near a wall.
struct Contact {
  std::array<std::size_t, 2> bodies;  ///< the same twice, at a wall
  std::array<RigidVector, 2> pushes;  ///< on each, of a unit of force that parts them
  double gap;
  double reach;       ///< the thickness of a cell there
  double wanted = 0;  ///< the least speed at which they are to part
  double impulse = 0;

  double parting(const std::vector<RigidVector>& velocities) const {
    return dot(pushes[0], velocities[bodies[0]]) + dot(pushes[1], velocities[bodies[1]]);
  }
};

RigidVector times(const RigidVector& a, const RigidVector& b) {
  return {{a[0] * b[0], a[1] * b[1]}, a[2] * b[2]};
}

double thickness_at(const Mesh& mesh, Point place, Point normal) {
  const auto width = [&](Axis axis) {
    return mesh[axis].width(mesh[axis].cell_after_laps(place[axis]));
  };
  return norm({width(Axis::x) * normal.x, width(Axis::y) * normal.y});
}

/// The bodies as polygons, where they are.
class ContactFinder {
 public:
  explicit ContactFinder(const Mesh& mesh)
      : mesh_(mesh),
        bodies_(mesh.cuts->bodies()),
        margin_{4 * mesh.x.widest(), 4 * mesh.y.widest()} {
    for (const Body& body : bodies_) {
      loops_.push_back(body.silhouette->placed(body.pose));
      Rectangle& bounds = bounds_.emplace_back(Rectangle::holding(loops_.back().front()));
      for (const Outline& loop : loops_.back()) bounds = bounds.with(Rectangle::holding(loop));
    }
  }

  void meet_side(std::size_t body, SidePlace place, const Side& side, double time) {
    const GridAxis& across = mesh_[place.normal];
    const GridAxis& along = mesh_[other(place.normal)];
    const double line = across.face(place.upper ? across.cells() : 0);
    const double reach = across.width(place.upper ? across.cells() - 1 : 0);
    for (const Outline& loop : loops_[body]) {
      for (const Point corner : loop) {
        const double gap = (place.upper ? 1 : -1) * (line - corner[place.normal]);
        if (gap < -reach || gap > 4 * reach) continue;
        const Segment& segment = side.at(segment_at(
            mesh_, place, side, along.cell_after_laps(corner[other(place.normal)]), time));
        if (!segment.is_wall || segment.is_axis) continue;
        contacts.push_back(
            {{body, body},
             {RigidVector::of(-1.0 * outward(place), corner - bodies_[body].pose.linear)},
             gap,
             reach});
      }
    }
  }

  /// The corners of one body, with the edges of the nearest images of another.
  void meet_body(std::size_t body, std::size_t another) {
    const Point apart = 0.5 * ((bounds_[body].low + bounds_[body].high) -
                               (bounds_[another].low + bounds_[another].high));
    std::vector<Point> shifts{{0, 0}};
    for (const Axis axis : both_axes) {
      if (!mesh_[axis].periodic()) continue;
      const Point period = mesh_[axis].length() * outward({axis, true});
      const double laps = std::floor(apart[axis] / period[axis]);
      for (const Point before : std::exchange(shifts, {}))
        shifts.insert(shifts.end(), {before + laps * period, before + (laps + 1) * period});
    }
    const Rectangle near = bounds_[another].widened(margin_);
    for (const Point shift : shifts) {
      if (!near.meets({bounds_[body].low - shift, bounds_[body].high - shift})) continue;
      for (const Outline& loop : loops_[body]) {
        for (const Point corner : loop) {
          if (near.meets({corner - shift, corner - shift}))
            meet_edges(body, corner, another, corner - shift);
        }
      }
    }
  }

  std::vector<Contact> contacts;

 private:
  /// `place` is where the `corner` of `body` lies for `another`.
  void meet_edges(std::size_t body, Point corner, std::size_t another, Point place) {
    Point way{infinity, 0};
    Point inwards{0, 0};
    for (const Outline& loop : loops_[another]) {
      Point from = loop.back();
      for (const Point to : loop) {
        const WallPiece edge{std::exchange(from, to), to, 0};
        const Point own = place - edge.nearest_to(place);
        const double excess = dot(own, own) / dot(way, way) - 1;
        if (excess > 1e-9) continue;
        inwards = edge.normal() + (excess > -1e-9 ? 1 : 0) * inwards;  // at a corner, of both edges
        way = own;
      }
    }
    if (norm(inwards) == 0) return;
    const double gap = std::copysign(norm(way), -dot(way, inwards));
    const Point normal =
        abs(gap) > 1e3 * hairline(mesh_) ? 1 / gap * way : -1 / norm(inwards) * inwards;
    const double reach = thickness_at(mesh_, corner, normal);
    if (gap < -reach || gap > 4 * reach) return;
    contacts.push_back({{body, another},
                        {RigidVector::of(normal, corner - bodies_[body].pose.linear),
                         RigidVector::of(-1.0 * normal, place - bodies_[another].pose.linear)},
                        gap,
                        reach});
  }

  const Mesh& mesh_;
  const std::vector<Body>& bodies_;
  Point margin_;
  std::vector<std::vector<Outline>> loops_;
  std::vector<Rectangle> bounds_;
};

std::vector<Contact> find_contacts(const Mesh& mesh, const Sides& sides, double time) {
  const std::vector<Body>& bodies = mesh.cuts->bodies();
  const auto is_free = [&](std::size_t k) {
    return bodies[k].motion && bodies[k].motion->has_freedom();
  };
  ContactFinder finder(mesh);
  for (std::size_t body = 0; body < bodies.size(); ++body) {
    for (const SidePlace side : all_sides) {
      if (is_free(body) && !mesh[side.normal].periodic())
        finder.meet_side(body, side, side_at(sides, side), time);
    }
    for (std::size_t another = 0; another < bodies.size(); ++another) {
      if (another != body && (is_free(body) || is_free(another))) finder.meet_body(body, another);
    }
  }
  return std::move(finder.contacts);
}

}  // namespace

/// The impulses are found by projected Gauss-Seidel iteration, since none may pull.
std::vector<RigidVector> rebounds(const Mesh& mesh, const Sides& sides, TimeInterval step,
                                  const std::vector<RigidVector>& velocities,
                                  const std::vector<RigidVector>& mobilities) {
  const std::vector<Body>& bodies = mesh.cuts->bodies();
  const auto mobility_at = [&](const Contact& contact) {
    double sum = 0;
    for (std::size_t k = 0; k < 2; ++k)
      sum += dot(contact.pushes[k], times(mobilities[contact.bodies[k]], contact.pushes[k]));
    return sum;
  };
  std::vector<Contact> contacts = find_contacts(mesh, sides, step.from);
  // A piston does not rebound from the bore that it slides along.
  std::erase_if(contacts, [&](const Contact& contact) {
    double most = 0;
    for (const std::size_t body : contact.bodies)
      most = max(most, max(mobilities[body][0], mobilities[body][1]));
    return mobility_at(contact) <= 1e-4 * most ||
           contact.gap + step.length * min(contact.parting(velocities), 0.0) > contact.reach;
  });
  double fastest = 0;
  for (Contact& contact : contacts) {
    contact.wanted = restitution * max(-contact.parting(velocities), 0.0);
    fastest = max(fastest, contact.wanted);
  }

  std::vector<RigidVector> after = velocities;
  for (int round = 0; round < 200 && fastest > 0; ++round) {
    for (Contact& contact : contacts) {
      const double more =
          max((contact.wanted - contact.parting(after)) / mobility_at(contact), -contact.impulse);
      contact.impulse += more;
      for (std::size_t k = 0; k < 2; ++k) {
        const std::size_t body = contact.bodies[k];
        after[body] = after[body] + more * times(mobilities[body], contact.pushes[k]);
      }
    }
  }
  for (const Contact& contact : contacts) {
    if (contact.gap > 0 || contact.parting(after) >= -0.1 * fastest) continue;
    const RigidVector& first = mobilities[contact.bodies[0]];
    throw numerical_failure(
        "bodies.{}: is free, and is crushed between surfaces that cannot give way",
        bodies[contact.bodies[dot(first, first) > 0 ? 0 : 1]].name);
  }
  for (std::size_t body = 0; body < after.size(); ++body)
    after[body] = after[body] - velocities[body];
  return after;
}

}  // namespace slipline
