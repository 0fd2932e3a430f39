#include "mesh/bodies/cell_cutter.hpp"

#include "mesh/bodies/regions.hpp"
#include "mesh/bodies/wall_tracer.hpp"

namespace slipline {
namespace {

/// A stretch of the cell's boundary that is open, anticlockwise from one wall to the next.
struct Arc {
  std::vector<Fragment::Gap> gaps;
  std::vector<Point> points;
  std::optional<int> first_body;
  std::optional<int> last_body;
};

/// One closed arc, with as many points as gaps, if no body touches the boundary.
std::vector<Arc> open_arcs(const Solids& solids, CellIndex cell) {
  std::vector<Arc> arcs;
  for (std::size_t k = 0; k < 4; ++k) {
    const SidePlace face = faces_anticlockwise.at(k);
    const bool rises = k < 2;
    std::vector<SolidPart> parts = solids.solid_on(cell, face);
    if (!rises) {
      std::ranges::reverse(parts);
      for (SolidPart& part : parts) part = {part.to, part.from, part.last_body, part.first_body};
    }
    bool goes_on = !arcs.empty() && !solids.is_solid(Solids::corners(cell).at(k));
    SolidPart before{0, rises ? 0.0 : 1.0, {}, {}};
    parts.push_back({rises ? 1.0 : 0.0, 0, {}, {}});
    for (const SolidPart& part : parts) {
      if (part.from != before.to) {
        if (!goes_on) arcs.push_back({{}, {place_on(face, before.to)}, before.last_body, {}});
        arcs.back().gaps.push_back({face, min(before.to, part.from), max(before.to, part.from)});
        arcs.back().points.push_back(place_on(face, part.from));
        arcs.back().last_body = part.first_body;
      }
      goes_on = false;
      before = part;
    }
  }
  if (arcs.empty() || solids.is_solid(cell)) return arcs;

  // The walk began and ended within an arc.
  arcs.back().points.pop_back();
  if (arcs.size() == 1) return arcs;
  Arc& last = arcs.back();
  std::ranges::copy(arcs.front().gaps, std::back_inserter(last.gaps));
  std::ranges::copy(arcs.front().points, std::back_inserter(last.points));
  last.last_body = arcs.front().last_body;
  arcs.erase(arcs.begin());
  return arcs;
}

/// Two arcs belong to one fragment if a way of straight lines leads through the fluid from one to
/// the other.
DisjointSets join_arcs(const WallTracer& tracer, const std::vector<Arc>& arcs) {
  std::vector<std::pair<std::size_t, Point>> posts;
  for (std::size_t k = 0; k < arcs.size() && arcs.size() > 1; ++k) {
    for (const auto& [face, from, to] : arcs[k].gaps)
      posts.emplace_back(k, place_on(face, 0.5 * (from + to)) - 1e-3 * (to - from) * outward(face));
  }
  std::size_t count = arcs.size();
  for (const double x : {-0.3, 0.0, 0.3}) {
    for (const double y : {-0.3, 0.0, 0.3}) {
      if (arcs.size() > 1) posts.emplace_back(count++, Point{x, y});
    }
  }
  DisjointSets sets(count);
  for (auto post = posts.begin(); post != posts.end(); ++post) {
    for (auto other = posts.begin(); other != post; ++other) {
      if (sets.find(post->first) != sets.find(other->first) &&
          tracer.is_clear(post->second, other->second))
        sets.join(post->first, other->first);
    }
  }
  return sets;
}

/// Adds the wall from the end of one arc to the start of the next.
void add_wall(const WallTracer& tracer, const Arc& arc, const Arc& next,
              std::vector<Point>& polygon, Fragment& fragment) {
  std::vector<Point> points{arc.points.back()};
  tracer.add_points(arc.points.back(), next.points.front(), points);
  polygon.insert(polygon.end(), points.begin() + 1, points.end());
  points.push_back(next.points.front());
  const int first = arc.last_body     ? *arc.last_body
                    : next.first_body ? *next.first_body
                                      : tracer.nearest_body();
  const int last = next.first_body.value_or(first);
  for (std::size_t k = 1; k < points.size(); ++k) {
    if (norm(points[k] - points[k - 1]) == 0) continue;
    const int body =
        last == first
            ? first
            : tracer.body_behind(points[k - 1], points[k]).value_or(std::min(first, last));
    fragment.walls.push_back({tracer.scaled(points[k - 1]), tracer.scaled(points[k]), body});
  }
}

}  // namespace

/// Finds the area and centroid by triangles from the first vertex, so a sliver keeps its digits.
void measure_polygon(const std::vector<Point>& polygon, Point size, Fragment& fragment) {
  const Point origin = polygon.front();
  double area = 0;
  Point moment{0, 0};
  Point before = polygon.back();
  fragment.has_center = false;
  bool touches_center = false;
  for (const Point corner : polygon) {
    const double triangle = 0.5 * cross(before - origin, corner - origin);
    area += triangle;
    moment = moment + triangle / 3 * ((before - origin) + (corner - origin));
    if ((before.y > 0) != (corner.y > 0) && cross(before, corner) * (corner.y - before.y) > 0)
      fragment.has_center = !fragment.has_center;
    touches_center =
        touches_center || (abs(cross(before, corner)) < 1e-8 && dot(before, corner) < 1e-8);
    before = corner;
  }
  fragment.has_center = fragment.has_center && !touches_center;  // or rounding would decide
  fragment.fluid = clamp(area, 1e-30, 1.0);
  const Point centroid = origin + (area > 0 ? 1 / area : 0) * moment;
  fragment.centroid = {centroid.x * size.x, centroid.y * size.y};
}

std::vector<Fragment> cut_cell(const Solids& solids, CellIndex cell) {
  if (solids.solid_corners(cell) == 4) return {};
  const std::vector<Arc> arcs = open_arcs(solids, cell);
  if (arcs.size() == 1 && arcs[0].points.size() == arcs[0].gaps.size())
    return {{.gaps = arcs[0].gaps}};

  const WallTracer tracer(solids, cell);
  DisjointSets sets = join_arcs(tracer, arcs);
  std::map<std::size_t, std::vector<const Arc*>> groups;
  for (std::size_t k = 0; k < arcs.size(); ++k) groups[sets.find(k)].push_back(&arcs[k]);
  std::vector<Fragment> fragments;
  for (const auto& [set, own] : groups) {
    Fragment& fragment = fragments.emplace_back();
    std::vector<Point> polygon;
    for (std::size_t k = 0; k < own.size(); ++k) {
      std::ranges::copy(own[k]->gaps, std::back_inserter(fragment.gaps));
      std::ranges::copy(own[k]->points, std::back_inserter(polygon));
      add_wall(tracer, *own[k], *own[(k + 1) % own.size()], polygon, fragment);
    }
    if (!fragment.walls.empty()) measure_polygon(polygon, size_of(solids.mesh(), cell), fragment);
  }
  return fragments;
}

}  // namespace slipline
