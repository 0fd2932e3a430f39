#include "physics/boundaries/condition.hpp"

namespace slipline {

double BoundaryCondition::parity(Role role, Axis normal) const {
  if (has_no_gradient) return 1;
  if (role == Role::swirl || role == Role::vorticity) return is_axis ? -1 : 1;
  return role == Role::odd || role == (normal == Axis::x ? Role::x_velocity : Role::y_velocity) ? -1
                                                                                                : 1;
}

/// Release 0.2.0 kept a wall's T in the slot of the pressure, and an outlet's p in the slot of u.
std::vector<Forcing::Label> labels_of(const Names& names, int variables) {
  std::vector<Forcing::Label> labels = numbered_labels(variables);
  for (std::size_t k = labels.size(); k < names.size(); ++k)
    labels.push_back({names[k], names[k] == "T" ? "3" : names[k] == "p" ? "0" : ""});
  return labels;
}

std::size_t segment_at(const Mesh& mesh, SidePlace place, const Side& side, int along, double t,
                       double shift) {
  const GridAxis& tangent = mesh[other(place.normal)];
  PerAxis<double> face = face_of_side(mesh, place, 0);
  face[other(place.normal)] = tangent.position(tangent.image(along), shift);
  const auto covers = [&](const Segment& segment) {
    double holds = 1;
    if (segment.where) segment.where.evaluate(face.x, face.y, t, &holds);
    return holds != 0;
  };
  return static_cast<std::size_t>(std::ranges::find_if(side, covers) - side.begin());
}

}  // namespace slipline
