#include "mesh/bodies/shape.hpp"

#include "base/error.hpp"

namespace slipline {
namespace {

bool meets(Point from, Point to, const Rectangle& box) {
  if (!box.meets(Rectangle::around(from, to))) return false;
  const std::array<Point, 4> corners = box.corners();
  const auto all_on = [&](double side) {
    return std::ranges::all_of(
        corners, [&](Point corner) { return side * cross(to - from, corner - from) > 0; });
  };
  return !all_on(1) && !all_on(-1);
}

}  // namespace

Shape::Shape(PointFunction where, std::function<Cover(const Rectangle&)> cover, Placement placement)
    : where_(std::move(where)), cover_(std::move(cover)), placement_(placement) {}

Shape::Shape(Outline outline, Placement placement)
    : edges_(std::min<std::size_t>(1 + outline.size() / 4, 1024)) {
  for (Point& point : outline) point = placement.placed(point);
  bounds_ = Rectangle::holding(outline);
  Point from = outline.back();
  for (const Point to : outline) {
    for (std::size_t band = band_at(min(from.y, to.y)); band <= band_at(max(from.y, to.y)); ++band)
      edges_[band].push_back({from, to});
    from = to;
  }
}

std::size_t Shape::band_at(double y) const {
  const auto bands = static_cast<double>(edges_.size());
  return static_cast<std::size_t>(
      clamp(bands * ((y - bounds_.low.y) / (bounds_.high.y - bounds_.low.y)), 0.0, bands - 1));
}

/// A thin tip may pass between the middles of the faces, so the side is halved for as long as the
/// shape may be on it.
bool Shape::sticks_out(const Mesh& mesh, SidePlace side) const {
  if (!where_) return true;
  const Axis along = other(side.normal);
  const double finest = mesh[along].narrowest() / 256;
  std::vector<std::array<double, 2>> parts{{mesh[along].face(0), mesh[along].faces().back()}};
  try {
    while (!parts.empty()) {
      const auto [low, high] = parts.back();
      parts.pop_back();
      const auto at = [&](double position) {
        Point place = face_of_side(mesh, side, 0);
        place[along] = position;
        return place;
      };
      const Rectangle part = Rectangle::around(at(low), at(high));
      const Point period = mesh[side.normal].length() * outward(side);
      const Cover own = covers_unwrapped(part);
      const Cover image = covers_unwrapped({part.low + period, part.high + period});
      if (own == Cover::none || image == Cover::all) continue;
      const double middle = 0.5 * (low + high);
      if (contains_unwrapped(at(middle)) && !contains_unwrapped(at(middle) + period)) return true;
      if (high - low > finest) parts.insert(parts.end(), {{low, middle}, {middle, high}});
    }
  } catch (const Error&) {
    // The expression has no value out there.
  }
  return false;
}

void Shape::wrap_around(const Mesh& mesh) {
  for (const Axis axis : both_axes) {
    const std::vector<Point> before = shifts_;
    ends_[axis] = {mesh[axis].face(0), mesh[axis].faces().back()};
    for (const bool upper : {false, true}) {
      if (!mesh[axis].periodic() || !sticks_out(mesh, {axis, upper})) continue;
      for (const Point shift : before)
        shifts_.push_back(shift + mesh[axis].length() * outward({axis, upper}));
    }
  }
}

Point Shape::far_from(Point point, Point shift, Axis axis) const {
  point[axis] = ends_[axis].at(shift[axis] > 0 ? 1 : 0);
  return point + shift;
}

bool Shape::contains_unwrapped(Point point) const {
  if (where_) {
    const Point own = placement_.own(point);
    double value = 0;
    where_.evaluate(own.x, own.y, 0, &value);
    return value != 0;
  }
  bool is_inside = false;
  for (const auto& [a, b] : edges_[band_at(point.y)]) {
    if ((a.y > point.y) != (b.y > point.y) &&
        a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x) <= point.x)
      is_inside = !is_inside;
  }
  return is_inside;
}

/// A half plane such as x > 0.5 has no end, and its image would cover the domain. So an image
/// counts only where the shape ends within a period.
bool Shape::contains(Point point) const {
  return std::ranges::any_of(shifts_, [&](Point shift) {
    return contains_unwrapped(point + shift) && std::ranges::none_of(both_axes, [&](Axis axis) {
             return where_ && shift[axis] != 0 && contains_unwrapped(far_from(point, shift, axis));
           });
  });
}

Cover Shape::covers_unwrapped(const Rectangle& rectangle) const {
  if (where_) {
    std::array<Point, 4> corners = rectangle.corners();
    for (Point& corner : corners) corner = placement_.own(corner);
    return cover_(Rectangle::holding(corners));
  }
  if (!rectangle.meets(bounds_)) return Cover::none;
  for (std::size_t band = band_at(rectangle.low.y); band <= band_at(rectangle.high.y); ++band) {
    for (const auto& [from, to] : edges_[band]) {
      if (meets(from, to, rectangle)) return Cover::unknown;
    }
  }
  return contains_unwrapped(rectangle.low) ? Cover::all : Cover::none;
}

Cover Shape::covers(const Rectangle& rectangle) const {
  Cover most = Cover::none;
  for (const Point shift : shifts_) {
    Cover own = covers_unwrapped({rectangle.low + shift, rectangle.high + shift});
    for (const Axis axis : both_axes) {
      if (!where_ || shift[axis] == 0 || own == Cover::none) continue;
      const Cover far = covers_unwrapped(
          {far_from(rectangle.low, shift, axis), far_from(rectangle.high, shift, axis)});
      if (far != Cover::none) own = far == Cover::all ? Cover::none : Cover::unknown;
    }
    most = std::max(most, own);
  }
  return most;
}

}  // namespace slipline
