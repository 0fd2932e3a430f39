#include "mesh/mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace slipline {

GridAxis::GridAxis(std::vector<double> faces, bool periodic)
    : faces_(std::move(faces)), periodic_(periodic), even_width_(length() / cells()) {
  const double rounding =
      4 * std::numeric_limits<double>::epsilon() * max(abs(faces_.front()), abs(faces_.back()));
  for (int i = 0; i < cells() && uniform_; ++i) {
    uniform_ = abs(face(i) - (faces_.front() + length() * i / cells())) <= rounding;
  }
}

int GridAxis::ghost_image(int i) const {
  const int n = cells();
  if (periodic_) return (i % n + n) % n;
  return std::clamp(i < 0 ? -1 - i : n - 1 - (i - n), 0, n - 1);
}

double GridAxis::uneven_width(int i) const {
  const auto cell = static_cast<std::size_t>(image(i));
  return faces_[cell + 1] - faces_[cell];
}

double GridAxis::width_at(double position) const {
  // Past a side it is the mirror image's width, even along a periodic axis.
  if (position < faces_.front()) position = 2 * faces_.front() - position;
  if (position > faces_.back()) position = 2 * faces_.back() - position;
  return width(cell_at(position));
}

int GridAxis::cell_at(double position) const {
  const auto above = std::upper_bound(faces_.begin() + 1, faces_.end() - 1, position);
  return static_cast<int>(above - faces_.begin()) - 1;
}

int GridAxis::cell_after_laps(double position) const {
  const double laps = periodic() ? std::floor((position - face(0)) / length()) : 0;
  return cell_at(position - laps * length());
}

double GridAxis::ghost_face(int i) const {
  double position = faces_[static_cast<std::size_t>(std::clamp(i, 0, cells()))];
  for (int ghost = -1; ghost >= i; --ghost) position -= width(ghost);
  for (int ghost = cells(); ghost < i; ++ghost) position += width(ghost);
  return position;
}

int GridAxis::narrowest_cell() const {
  int found = 0;
  for (int i = 1; i < cells(); ++i) {
    if (width(i) < width(found)) found = i;
  }
  return found;
}

double GridAxis::widest() const {
  double most = 0;
  for (int i = 0; i < cells(); ++i) most = max(most, width(i));
  return most;
}

double Mesh::depth_at(PerAxis<double> place) const {
  if (geometry == Geometry::cylindrical) return 2 * std::numbers::pi * place.x;
  return geometry == Geometry::spherical ? 4 * std::numbers::pi * square(place.x)
                                         : depth_at(place.y);
}

double Mesh::column_size(int i) const {
  if (dimensions == 2) return x.width(i);
  const double bulge =
      geometry == Geometry::spherical ? std::numbers::pi / 3 * square(x.width(i)) : 0;
  return x.width(i) * (depth_at({x.center(i), 0}) + bulge);
}

double Mesh::volume() const {
  if (dimensions == 2 || !is_curved())
    return x.length() * y.length() * depth_at(0.5 * (y.face(0) + y.face(y.cells())));
  double sum = 0;
  for (int i = 0; i < x.cells(); ++i) sum += column_size(i);
  return sum;
}

std::string Mesh::describe_cell_at(PerAxis<double> place) const {
  return describe_cell(x.cell_at(place.x), y.cell_at(place.y));
}

std::string Mesh::describe() const {
  if (dimensions == 1) return fmt::format("{}", x.cells());
  return fmt::format("{} x {}", x.cells(), y.cells());
}

std::string Mesh::describe_cell(int i, int j) const {
  if (dimensions == 1) return fmt::format("cell {} at x = {:.6g}", i, x.center(i));
  return fmt::format("cell ({}, {}) at x = {:.6g}, y = {:.6g}", i, j, x.center(i), y.center(j));
}

}  // namespace slipline
