#include "mesh/rings.hpp"

namespace slipline {

namespace {

/// As Rings::Curvatures. A ring has the same two, so that a uniform pressure cancels to the bit.
std::array<double, 2> curvatures_of(const Mesh& mesh, int cell, Weighting weighting) {
  const GridAxis& radii = mesh[mesh.radial_axis()];
  const double radius = radii.center(cell);
  const double width = radii.width(cell);
  if (mesh.geometry == Geometry::spherical) {
    const double section = square(radius) + square(width) / 12;
    return {(radius - 0.25 * width) / section, (radius + 0.25 * width) / section};
  }
  if (weighting == Weighting::ring) return {0.5 / radius, 0.5 / radius};
  const double own = cell_weight(radii, cell, weighting);
  return {(1 - face_weight(radii, cell, weighting) / own) / width,
          (face_weight(radii, cell + 1, weighting) / own - 1) / width};
}

/// As Rings::turn_below and turn_above. A ghost cell may lie on the axis, so on a side the face has
/// the mean of its two cells, and the difference is taken from there to the cell inside.
std::array<double, 2> turning_of(const GridAxis& radii, int face) {
  const double below = radii.center(face - 1);
  const double above = radii.center(face);
  const double per_gap = 1 / radii.gap(face);
  if (face <= 0) return {per_gap, per_gap * below / radii.center(0)};
  if (face >= radii.cells()) return {per_gap * above / below, per_gap};
  return {per_gap * radii.face(face) / below, per_gap * radii.face(face) / above};
}

}  // namespace

/// Angular momentum is summed with the arm of each cell's centre. With these arms, that sum is also
/// exact to second order in the cells beside the axis, where the swirl grows as r.
double moment_arm(const GridAxis& radii, int face) {
  const double radius = radii.face(face);
  return radius > 0 ? radius - 0.5 * square(min(radii.width(face - 1), radius)) / radius : 0;
}

double cell_weight(const GridAxis& radii, int cell, Weighting weighting) {
  const double radius = radii.center(cell);
  if (weighting == Weighting::plane) return 1;
  if (weighting == Weighting::stream) return 1 / radius;
  return weighting == Weighting::ring ? radius : square(radius);
}

/// The stream function grows as r^2 from the axis, so its faces have the mean radius of the way
/// that they stand for.
double face_weight(const GridAxis& radii, int face, Weighting weighting) {
  const double radius = radii.face(face);
  if (weighting == Weighting::plane) return 1;
  if (weighting == Weighting::stream) {
    const double below = face > 0 ? radii.center(face - 1) : radius;
    return 2 / (below + (face < radii.cells() ? radii.center(face) : radius));
  }
  return weighting == Weighting::ring ? radius : radius * moment_arm(radii, face);
}

Rings::Rings(const Mesh& mesh, int first, int count)
    : radial_(mesh.radial_axis()), table_(quantities, count) {
  const GridAxis& radii = mesh[radial_];
  const Row table = table_[0];
  for (int k = -margin; k < count + margin; ++k) {
    const int cell = first + k;
    const int image = radii.image(cell);
    const auto set = [&](int quantity, const std::array<double, 2>& both) {
      table[quantity][k] = both[0];
      table[quantity + 1][k] = both[1];
    };
    set(turn_below, turning_of(radii, cell));
    set(ring_curvatures, curvatures_of(mesh, image, Weighting::ring));
    set(moment_curvatures, curvatures_of(mesh, image, Weighting::moment));
    table[radius][k] = radii.center(cell);
    table[per_radius][k] = 1 / radii.center(image);
    table[per_face_radius][k] = radii.face(cell) > 0 ? 1 / radii.face(cell) : 0;
    const bool is_mirrored = image != cell && mesh.has_radial_wall.at(cell < 0 ? 0 : 1);
    const double nearer = radii.center(image) / max(radii.center(cell), 0.5 * radii.center(image));
    table[spread][k] = (is_mirrored ? -1 : nearer) *
                       (mesh.geometry == Geometry::spherical ? 2 : 1) * table[per_radius][k];
  }
}

}  // namespace slipline
