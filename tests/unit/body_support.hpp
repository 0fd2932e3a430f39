/// Cases with bodies, and exact geometry to compare their cut cells with.
#pragma once

#include <random>

#include "mesh/cut_mesh.hpp"
#include "support.hpp"

namespace slipline::test {

/// A gas in a box of 23 x 17 unequal cells, from (-1.3, 0) to (1.7, 2.1). `keys` add the bodies.
inline Problem gas_in_a_box(const Names& keys) {
  return make_case(R"(
    equations.system = "euler"
    grid.x = { range = [-1.3, 1.7], cells = 23, spacing = "random", perturbation = 0.2, seed = 1 }
    grid.y = { range = [0, 2.1], cells = 17, spacing = "geometric", ratio = 1.04 }
    initial = { rho = 1, p = 1 }
    boundary.all = "wall"
    time.end = 1)",
                   keys);
}

inline std::string body_where(const std::string& where, const std::string& name = "a") {
  return fmt::format("bodies.{}.where='{}'", name, where);
}

/// The same numbers with any standard library.
class Uniform {
 public:
  double operator()(double low, double high) {
    return low + (high - low) * 0x1p-32 * static_cast<double>(engine_());
  }

 private:
  std::mt19937 engine_{1};
};

/// A wavy body of a few cells in radius, near the middle of the box.
inline std::string random_blob(Uniform& random) {
  const Point center{random(-0.2, 0.6), random(0.9, 1.2)};
  const Point size{random(0.4, 0.6), random(0, 0.25)};
  return fmt::format(
      "sqrt((x - ({0}))^2 + (y - {1})^2) < {2} * (1 + {3} * sin(3 * atan2(y - {1}, x - ({0}))))",
      center.x, center.y, size.x, size.y);
}

/// Calls `visit(cell)` for the cells that are at least `border` cells from every side.
template <class Visit>
void each_cell_of(const Mesh& mesh, int border, Visit visit) {
  for (int j = border; j < mesh.y.cells() - border; ++j) {
    for (int i = border; i < mesh.x.cells() - border; ++i) {
      SCOPED_TRACE(testing::Message() << "cell " << i << ", " << j);
      visit(CellIndex{i, j});
    }
  }
}

inline double whole_area(const Mesh& mesh, CellIndex cell) {
  return mesh.x.width(cell.x) * mesh.y.width(cell.y);
}

inline double distance_between(Point a, Point b) {
  return std::hypot(a.x - b.x, a.y - b.y);
}

/// The two ends of a face, in increasing order.
inline std::array<Point, 2> ends_of(const Mesh& mesh, CellIndex cell, SidePlace face) {
  cell[face.normal] += face.upper ? 1 : 0;
  const Point first{mesh.x.face(cell.x), mesh.y.face(cell.y)};
  ++cell[other(face.normal)];
  return {first, {mesh.x.face(cell.x), mesh.y.face(cell.y)}};
}

/// A body with a straight surface.
struct HalfPlane {
  Point origin;
  Point normal;  ///< a unit vector into the fluid

  /// The k-th of `count` that pass near the middle of the box, at angles all round the circle.
  static HalfPlane turned(int k, int count) {
    const double angle = 2 * std::numbers::pi * (k + 0.37) / count;
    return {{0.21 + 0.013 * k, 1.03}, {std::cos(angle), std::sin(angle)}};
  }

  std::string key() const {
    return body_where(fmt::format("({}) * (x - {}) + ({}) * (y - {}) < 0", normal.x, origin.x,
                                  normal.y, origin.y));
  }
  /// The distance from the surface, positive in the fluid.
  double height(Point point) const { return dot(point - origin, normal); }
  /// Where the line through two points meets the surface.
  Point crossing(Point a, Point b) const {
    return a + height(a) / (height(a) - height(b)) * (b - a);
  }
};

}  // namespace slipline::test
