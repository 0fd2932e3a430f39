#include "mesh/bodies/shape.hpp"

#include "base/error.hpp"

namespace slipline {
namespace {

bool separates(Point from, Point to, Point one, Point another) {
  return cross(to - from, one - from) * cross(to - from, another - from) < 0;
}

}  // namespace

std::string tidy_outline(Outline& outline) {
  double rounding = 0;
  for (const Point point : outline)
    rounding = max(rounding, 1e-13 * max(abs(point.x), abs(point.y)));
  const auto same = [=](Point a, Point b) {
    return max(abs(a.x - b.x), abs(a.y - b.y)) <= rounding;
  };
  outline.erase(std::unique(outline.begin(), outline.end(), same), outline.end());
  if (outline.size() > 1 && same(outline.front(), outline.back())) outline.pop_back();
  const std::size_t count = outline.size();
  if (count < 3) return fmt::format("needs at least 3 different points, and has {}", count);

  // Only edges whose ranges of x overlap can cross.
  std::vector<std::size_t> edges(count);
  std::iota(edges.begin(), edges.end(), 0);
  const auto end_of = [&](std::size_t k) { return outline[(k + 1) % count]; };
  const auto least_x = [&](std::size_t k) { return min(outline[k].x, end_of(k).x); };
  std::ranges::stable_sort(edges, {}, least_x);
  double area = 0;
  for (auto edge = edges.begin(); edge != edges.end(); ++edge) {
    const Point a = outline[*edge];
    const Point b = end_of(*edge);
    area += cross(a - outline[0], b - outline[0]);
    for (auto later = edge + 1; later != edges.end() && least_x(*later) <= max(a.x, b.x); ++later) {
      const Point c = outline[*later];
      const Point d = end_of(*later);
      if (same(a, c)) return fmt::format("passes twice through x = {:.6g}, y = {:.6g}", a.x, a.y);
      if (!separates(a, b, c, d) || !separates(c, d, a, b)) continue;
      const Point at = a + cross(c - a, d - c) / cross(b - a, d - c) * (b - a);
      return fmt::format("crosses itself at x = {:.6g}, y = {:.6g}, after its points {} and {}",
                         at.x, at.y, std::min(*edge, *later) + 1, std::max(*edge, *later) + 1);
    }
  }
  return area == 0 ? "encloses nothing" : "";
}

bool Shape::sticks_out(const Mesh& mesh, SidePlace side) const {
  try {
    for (int k = 0; where_ && k < mesh[other(side.normal)].cells(); ++k) {
      const Point on_side = face_of_side(mesh, side, k);
      if (contains_unwrapped(on_side) &&
          !contains_unwrapped(on_side + mesh[side.normal].length() * outward(side)))
        return true;
    }
  } catch (const Error&) {
    return false;  // the expression has no value out there
  }
  return !where_;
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

/// A half plane such as x > 0.5 has no end, and its image would cover the domain.
bool Shape::ends_within(Point point, Point shift) const {
  return !where_ || std::ranges::none_of(both_axes, [&](Axis axis) {
    Point far = point + shift;
    far[axis] = ends_[axis].at(shift[axis] > 0 ? 1 : 0) + shift[axis];
    return shift[axis] != 0 && contains_unwrapped(far);
  });
}

std::vector<double> Shape::crossings(double y) const {
  std::vector<double> found;
  Point a = outline_.back();
  for (const Point b : outline_) {
    if ((a.y > y) != (b.y > y)) found.push_back(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x));
    a = b;
  }
  std::ranges::sort(found);
  return found;
}

bool Shape::contains_unwrapped(Point point) const {
  if (!where_)
    return std::ranges::count_if(crossings(point.y), [&](double x) { return x <= point.x; }) % 2 ==
           1;
  double value = 0;
  where_.evaluate(point.x, point.y, 0, &value);
  return value != 0;
}

bool Shape::contains(Point point) const {
  return std::ranges::any_of(shifts_, [&](Point shift) {
    return contains_unwrapped(point + shift) && ends_within(point, shift);
  });
}

void Shape::each_inside(const double* x, int n, double y,
                        const std::function<void(int)>& visit) const {
  RowBuffer buffer(2, n);
  const Row row = buffer[0];
  for (const Point shift : shifts_) {
    std::transform(x, x + n, row[0], [&](double place) { return place + shift.x; });
    if (where_) {
      where_.evaluate_row({{row[0]}, {nullptr, y + shift.y}}, 0, n, row.from(1));
      for (int k = 0; k < n; ++k) {
        if (row[1][k] != 0 && ends_within({x[k], y}, shift)) visit(k);
      }
      continue;
    }
    const std::vector<double> ends = crossings(y + shift.y);
    for (std::size_t in = 0; in + 1 < ends.size(); in += 2) {
      for (const double* at = std::lower_bound(row[0], row[0] + n, ends[in]);
           at < row[0] + n && *at < ends[in + 1]; ++at)
        visit(static_cast<int>(at - row[0]));
    }
  }
}

void Shape::each_edge(const std::function<void(Point, Point)>& visit) const {
  for (const Point shift : shifts_) {
    for (std::size_t k = 0; k < outline_.size(); ++k)
      visit(outline_[k] - shift, outline_[(k + 1) % outline_.size()] - shift);
  }
}

}  // namespace slipline
