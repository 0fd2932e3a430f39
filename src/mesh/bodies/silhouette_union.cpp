// The union of bodies that overlap (Weiler and Atherton 1977): each outline is split where it
// crosses another, and the stretches that lie in no other body are joined at those crossings.

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "mesh/bodies/silhouette.hpp"

namespace slipline {
namespace {

/// One loop of one image of a body.
struct PlacedLoop {
  struct Crossing {
    std::size_t edge;
    double share;  ///< of the way along the edge
    int number;    ///< the same in both loops
    Point place;
    int deeper;  ///< 1 into the other body, and -1 out of it
  };

  int body;
  int image;  ///< counted over all bodies
  Outline corners;
  Rectangle bounds;
  std::vector<Crossing> crossings{};
  int depth = 0;  ///< the other images that hold the first corner

  Point after(std::size_t edge) const { return corners[edge + 1 < corners.size() ? edge + 1 : 0]; }

  std::vector<std::size_t> edges_near(const Rectangle& box) const {
    std::vector<std::size_t> edges;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      if (box.meets(Rectangle::around(corners[k], after(k)))) edges.push_back(k);
    }
    return edges;
  }

  /// 1 within an outer loop, and -1 within that of a hole.
  int winding_round(Point point) const {
    int sum = 0;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const Point from = corners[k];
      const Point to = after(k);
      if ((from.y > point.y) == (to.y > point.y)) continue;
      const int rises = to.y > from.y ? 1 : -1;
      if (rises * cross(to - from, point - from) < 0) sum += rises;
    }
    return sum;
  }
};

/// The shifts by whole periods that bring something within `bounds` onto the mesh. A body with no
/// end must repeat by itself.
std::vector<Point> periodic_shifts(const Mesh& mesh, const Rectangle& bounds, bool is_cut_short) {
  std::vector<Point> shifts{{0, 0}};
  for (const Axis axis : both_axes) {
    const double period = mesh[axis].length();
    const bool spans = bounds.size()[axis] >= period;
    if (!mesh[axis].periodic() || (spans && is_cut_short)) continue;
    const double first = std::ceil((mesh[axis].face(0) - bounds.high[axis]) / period);
    const double last = std::floor((mesh[axis].faces().back() - bounds.low[axis]) / period);
    for (const Point before : std::exchange(shifts, {})) {
      for (int k = 0; k <= last - first; ++k) {
        // Images that overlap must not have an edge in common.
        const Point aside = (spans ? k * hairline(mesh) : 0) * Point{3, 2};
        shifts.push_back(before + (first + k) * period * outward({axis, true}) + aside);
      }
    }
  }
  return shifts;
}

std::vector<PlacedLoop> place_loops(const Mesh& mesh, const std::vector<Body>& bodies) {
  std::vector<PlacedLoop> placed;
  int image = 0;
  for (int body = 0; body < std::ssize(bodies); ++body) {
    const Silhouette& silhouette = *bodies[body].silhouette;
    const std::vector<Outline> loops = silhouette.placed(bodies[body].pose);
    Rectangle bounds = Rectangle::holding(loops.front());
    for (const Outline& loop : loops) bounds = bounds.with(Rectangle::holding(loop));
    for (const Point shift : periodic_shifts(mesh, bounds, silhouette.is_cut_short)) {
      for (Outline loop : loops) {
        for (Point& corner : loop) corner = corner + shift;
        const Rectangle own = Rectangle::holding(loop);
        if (own.meets(bounds_of(mesh))) placed.push_back({body, image, std::move(loop), own});
      }
      ++image;
    }
  }
  return placed;
}

/// The two edges at a corner ask the same question of it, so no crossing is lost to rounding.
void cross_loops(PlacedLoop& one, PlacedLoop& another, int& count) {
  one.depth += another.winding_round(one.corners.front());
  another.depth += one.winding_round(another.corners.front());
  const std::vector<std::size_t> others = another.edges_near(one.bounds);
  for (const std::size_t k : one.edges_near(another.bounds)) {
    const Point a = one.corners[k];
    const Point b = one.after(k);
    for (const std::size_t m : others) {
      const Point c = another.corners[m];
      const Point d = another.after(m);
      const std::array ours{cross(d - c, a - c), cross(d - c, b - c)};
      if ((ours[0] < 0) == (ours[1] < 0)) continue;
      const std::array theirs{cross(b - a, c - a), cross(b - a, d - a)};
      if ((theirs[0] < 0) == (theirs[1] < 0) ||
          !Rectangle::around(a, b).meets(Rectangle::around(c, d)))
        continue;
      const double share = ours[0] / (ours[0] - ours[1]);
      const Point place = a + share * (b - a);
      const int deeper = ours[1] < 0 ? 1 : -1;
      one.crossings.push_back({k, share, count, place, deeper});
      another.crossings.push_back(
          {m, theirs[0] / (theirs[0] - theirs[1]), count++, place, -deeper});
    }
  }
}

/// A part of a loop that lies in the open, up to a crossing.
struct OpenStretch {
  std::vector<Corner> corners;
  int end;
};

/// Adds the stretches of a loop, by the crossings that they start from.
void split_loop(PlacedLoop& loop, std::map<int, OpenStretch>& stretches) {
  std::ranges::sort(loop.crossings, {}, [](const auto& each) {
    return std::pair{each.edge, each.share};
  });
  const std::size_t count = loop.crossings.size();
  for (std::size_t k = 0; k < count; ++k) {
    const PlacedLoop::Crossing& start = loop.crossings[k];
    loop.depth += start.deeper;
    if (loop.depth != 0) continue;
    const PlacedLoop::Crossing& end = loop.crossings[(k + 1) % count];
    OpenStretch& stretch = stretches[start.number] = {{{start.place, loop.body}}, end.number};
    const std::size_t last = end.edge + (k + 1 == count ? loop.corners.size() : 0);
    for (std::size_t edge = start.edge + 1; edge <= last; ++edge)
      stretch.corners.push_back({loop.corners[edge % loop.corners.size()], loop.body});
  }
}

}  // namespace

std::vector<std::vector<Corner>> united_outlines(const Mesh& mesh,
                                                 const std::vector<Body>& bodies) {
  std::vector<PlacedLoop> loops = place_loops(mesh, bodies);
  int crossings = 0;
  for (auto one = loops.begin(); one != loops.end(); ++one) {
    for (auto another = loops.begin(); another != one; ++another) {
      if (one->image != another->image && one->bounds.meets(another->bounds))
        cross_loops(*one, *another, crossings);
    }
  }
  std::vector<std::vector<Corner>> outlines;
  std::map<int, OpenStretch> stretches;
  for (PlacedLoop& loop : loops) {
    split_loop(loop, stretches);
    if (!loop.crossings.empty() || loop.depth != 0) continue;
    outlines.emplace_back().reserve(loop.corners.size());
    for (const Point corner : loop.corners) outlines.back().push_back({corner, loop.body});
  }
  while (!stretches.empty()) {
    std::vector<Corner>& outline = outlines.emplace_back();
    const int first = stretches.begin()->first;
    for (int next = first; outline.empty() || next != first;) {
      const auto stretch = stretches.extract(next);
      if (stretch.empty()) {
        throw numerical_failure(
            "bodies.{}: rounding hides where it meets another body; shift it a little",
            bodies[outline.back().body].name);
      }
      std::ranges::copy(stretch.mapped().corners, std::back_inserter(outline));
      next = stretch.mapped().end;
    }
  }
  return outlines;
}

}  // namespace slipline
