/// The geometry of bodies in the flow.
///
/// A Shape says which points are inside a body, and whether a rectangle is clear of its surface.
/// From that, Solids finds the cells near each body, and the solid parts of their edges. `cut_cell`
/// divides a cell's fluid into Fragments, of which a thin part leaves two, and `cut_mesh` gives
/// every fragment to a cell. The result is the CutMesh (mesh/cut_mesh.hpp) that the solvers read:
/// the fluid of each cell, the open part of each face, and the pieces of wall. A NearWallCells then
/// lists the cells in which a gas needs a scheme of its own, and Regions finds the parts of the
/// fluid that are cut off from each other.
///
/// That search is too slow for every step. So where bodies move, it runs once in each body's own
/// frame, and gives a Silhouette. `cut_silhouettes` then makes the Fragments of any pose, and a
/// Remap carries the fluid from one CutMesh to the next.
#pragma once

#include "mesh/bodies/outline.hpp"
#include "mesh/sampling.hpp"

namespace slipline {

struct Rectangle {
  Point low;
  Point high;

  static Rectangle around(Point one, Point another, Point reach = {0, 0}) {
    return {Point{min(one.x, another.x), min(one.y, another.y)} - reach,
            Point{max(one.x, another.x), max(one.y, another.y)} + reach};
  }
  template <class Points>
  static Rectangle holding(const Points& points) {
    Rectangle bounds{points.front(), points.front()};
    for (const Point point : points) bounds = bounds.with({point, point});
    return bounds;
  }

  Rectangle with(const Rectangle& other) const {
    return {around(low, other.low).low, around(high, other.high).high};
  }
  Rectangle widened(Point reach) const { return {low - reach, high + reach}; }
  Point size() const { return high - low; }
  std::array<Point, 4> corners() const { return {low, {high.x, low.y}, high, {low.x, high.y}}; }
  bool meets(const Rectangle& other) const {
    return !(high.x < other.low.x || other.high.x < low.x || high.y < other.low.y ||
             other.high.y < low.y);
  }
};

inline Rectangle bounds_of(const Mesh& mesh) {
  return {{mesh.x.face(0), mesh.y.face(0)}, {mesh.x.faces().back(), mesh.y.faces().back()}};
}

/// How much of a rectangle a body takes.
enum class Cover { none, unknown, all };

/// Scales a shape about its own origin, turns it about that, and then moves it.
struct Placement {
  double scale = 1;
  Point turn{1, 0};  ///< the cosine and the sine of the angle
  Point shift{0, 0};

  static Placement of(const RigidVector& pose) {
    return {1, {std::cos(pose.angular), std::sin(pose.angular)}, pose.linear};
  }

  Point placed(Point own) const {
    return scale * Point{turn.x * own.x - turn.y * own.y, turn.y * own.x + turn.x * own.y} + shift;
  }
  Point own(Point place) const {
    return 1 / scale * Point{dot(turn, place - shift), cross(turn, place - shift)};
  }
};

/// The inside of a body.
class Shape {
 public:
  /// The points at which `where` is not 0. `cover` may always say that it does not know.
  Shape(PointFunction where, std::function<Cover(const Rectangle&)> cover, Placement placement);
  Shape(Outline outline, Placement placement);

  /// Makes what sticks out through a periodic side come in through the opposite one.
  void wrap_around(const Mesh& mesh);

  bool contains(Point point) const;
  Cover covers(const Rectangle& rectangle) const;

 private:
  bool contains_unwrapped(Point point) const;
  Cover covers_unwrapped(const Rectangle& rectangle) const;
  /// The band of edges_ that holds a height.
  std::size_t band_at(double y) const;
  bool sticks_out(const Mesh& mesh, SidePlace side) const;
  /// A point of the far side of the image of the domain that `shift` leads into, across from
  /// `point`.
  Point far_from(Point point, Point shift, Axis axis) const;

  PointFunction where_;
  std::function<Cover(const Rectangle&)> cover_;
  Placement placement_;
  Rectangle bounds_{};                                    ///< of an outline
  std::vector<std::vector<std::array<Point, 2>>> edges_;  ///< that reach into each band of heights
  PerAxis<std::array<double, 2>> ends_{};                 ///< of the domain
  std::vector<Point> shifts_{{0, 0}};  ///< the periodic images of a point that are tested
};

}  // namespace slipline
