#include "mesh/bodies/wall_tracer.hpp"

#include <numbers>

namespace slipline {
namespace {

/// A surface that turns so far that the cosine is below this may have a corner.
constexpr double smooth_turn = 0.97;
/// A corner is found to this share of a cell.
constexpr double corner_error = 1e-6;

Point snapped(Point place, double reach) {
  for (const Axis axis : both_axes) {
    if (0.5 - abs(place[axis]) < reach) place[axis] = std::copysign(0.5, place[axis]);
  }
  return place;
}

}  // namespace

WallTracer::WallTracer(const Solids& solids, CellIndex cell)
    : near_(solids.near(cell)),
      center_(center_of(solids.mesh(), cell)),
      size_(size_of(solids.mesh(), cell)) {
  const Point rounding = solids.rounding(cell);
  snap_ = 4 * max(rounding.x / size_.x, rounding.y / size_.y);
}

int WallTracer::nearest_body() const {
  return near_.body_at(center_, 0.501 * size_)
      .value_or(near_.bodies().empty() ? 0 : near_.bodies().front());
}

std::optional<int> WallTracer::body_behind(Point from, Point to) const {
  const Point inwards = 1 / norm(to - from) * Point{to.y - from.y, from.x - to.x};
  for (const double depth : {1e-4, 1e-2, 0.1}) {
    const Point place = 0.5 * (from + to) + depth * inwards;
    if (const std::optional<int> body = near_.body_at(center_ + scaled(place))) return body;
  }
  return std::nullopt;
}

/// On a small circle round the place, going anticlockwise, the surface leaves where solid turns to
/// fluid.
std::optional<Point> WallTracer::tangent(Point place, bool arrives) const {
  constexpr int directions = 32;
  constexpr double step = 2 * std::numbers::pi / directions;
  const double radius = clamp(1e5 * snap_, 2e-5, 1e-3);
  const auto toward = [](double angle) { return Point{std::cos(angle), std::sin(angle)}; };
  const auto is_past = [&](double angle) {
    return is_solid(place + radius * toward(angle)) == arrives;
  };
  std::optional<Point> found;
  bool before = is_past(-0.5 * step);
  for (int k = 0; k < directions; ++k) {
    double high = (k + 0.5) * step;
    const bool now = is_past(high);
    if (std::exchange(before, now) || !now) continue;
    if (found) return std::nullopt;  // two surfaces meet here
    double low = high - step;
    for (int halving = 0; halving < 30; ++halving) {
      const double middle = 0.5 * (low + high);
      (is_past(middle) ? high : low) = middle;
    }
    found = (arrives ? -1 : 1) * toward(0.5 * (low + high));
  }
  return found;
}

Point WallTracer::surface_along(Point start, Point way, double most) const {
  const auto room = [&](double sense) {
    double farthest = most;
    for (const Axis axis : both_axes) {
      const double along = sense * way[axis];
      if (abs(along) > 1e-9 * norm(way))
        farthest = min(farthest, (std::copysign(0.5, along) - start[axis]) / along);
    }
    return max(farthest, 0.0);
  };
  const double back = room(-1);
  const double ahead = room(1);
  std::optional<double> nearest;
  for (const SolidPart& part : near_.solid_along(center_ + scaled(start - back * way),
                                                 center_ + scaled(start + ahead * way))) {
    const double t = part.to * (back + ahead) - back;
    if (part.to < 1 && (!nearest || abs(t) < abs(*nearest))) nearest = t;
  }
  // A body that filled all the way would leave no fluid behind two open faces.
  const double t = nearest.value_or(is_solid(start) ? 0.8 * ahead : -back);
  return snapped(start + t * way, snap_);
}

/// A corner lies where the tangents at the two ends meet. If the surface is not there, it has
/// several corners or is round, and each half is traced again.
void WallTracer::add_points(Point from, Point to, std::vector<Point>& points, int depth) const {
  const Point chord = to - from;
  if (norm(chord) < 1e-4) return;
  const Point middle = 0.5 * (from + to);
  const Point left{-chord.y, chord.x};
  const auto add = [&](Point point) {
    if (abs(cross(chord, point - from)) > 1e-9 * norm(chord) + snap_) points.push_back(point);
  };
  const std::optional<Point> out = tangent(from, false);
  const std::optional<Point> in = tangent(to, true);
  if (!out || !in || dot(*out, *in) > smooth_turn) {
    if (depth == 0 && norm(chord) > 1e-3) add(surface_along(middle, left, 0.5));
    return;
  }

  const double forward = cross(chord, *in) / cross(*out, *in);
  const double backward = cross(*out, chord) / cross(*out, *in);
  const bool do_meet = forward > 0 && backward > 0 && forward < 100;
  const Point corner = from + (do_meet ? forward : 0) * *out;
  Point way = do_meet ? corner - middle : *out - *in;
  if (abs(dot(way, left)) < 1e-3 * norm(way) * norm(left)) way = left;
  way = std::copysign(1 / norm(way), dot(way, left)) * way;
  if (do_meet && max(abs(corner.x), abs(corner.y)) > 0.5 - corner_error &&
      max(abs(corner.x), abs(corner.y)) < 0.5 + corner_error &&
      is_solid(corner - 1e-3 * way) != is_solid(corner + 1e-3 * way))
    return add(snapped(corner, corner_error));
  const Point point = surface_along(middle, way, 2);
  if (depth == 2 || (do_meet && norm(point - corner) < 1e3 * corner_error))
    return add(snapped(point, corner_error));
  if (min(norm(point - from), norm(point - to)) < corner_error) return;
  add_points(from, point, points, depth + 1);
  points.push_back(point);
  add_points(point, to, points, depth + 1);
}

}  // namespace slipline
