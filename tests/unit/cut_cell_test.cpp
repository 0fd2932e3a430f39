// The geometry of cut cells, against exact areas, lengths and centroids.
#include "body_support.hpp"

namespace slipline::test {
namespace {

/// The area of a region, and the integrals of x and y over the region.
struct Moments {
  double area = 0;
  Point first{0, 0};

  /// By Green's theorem, for one edge of an anticlockwise boundary.
  void add_edge(Point from, Point to) {
    area += cross(from, to) / 2;
    first = first + cross(from, to) / 6 * (from + to);
  }
};

/// The fluid of a cell by Sutherland and Hodgman's clipping, measured from the cell's centre.
Moments clipped(const Mesh& mesh, CellIndex cell, const HalfPlane& body) {
  const auto [a, b] = ends_of(mesh, cell, {Axis::y, false});
  const auto [d, c] = ends_of(mesh, cell, {Axis::y, true});
  std::vector<Point> polygon;
  for (const auto& [from, to] : {std::pair{a, b}, {b, c}, {c, d}, {d, a}}) {
    if (body.height(from) > 0) polygon.push_back(from);
    if (body.height(from) * body.height(to) < 0) polygon.push_back(body.crossing(from, to));
  }
  Moments moments;
  const Point center = center_of(mesh, cell);
  for (std::size_t k = 0; k < polygon.size(); ++k)
    moments.add_edge(polygon[k] - center, polygon[(k + 1) % polygon.size()] - center);
  return moments;
}

Moments solid_part(const Mesh& mesh) {
  Moments solid;
  each_cell_of(mesh, 0, [&](CellIndex cell) {
    const double whole = whole_area(mesh, cell);
    const double fluid = mesh.cuts->fluid(cell) * whole;
    solid.area += whole - fluid;
    solid.first =
        solid.first + (whole - fluid) * center_of(mesh, cell) - fluid * mesh.cuts->centroid(cell);
  });
  return solid;
}

/// The cells at the sides are left out, since a narrow wedge of fluid is closed there.
TEST(CutCells, AreExactAlongAStraightWall) {
  for (int k = 0; k < 12; ++k) {
    const HalfPlane body = HalfPlane::turned(k, 12);
    SCOPED_TRACE(body.key());
    const Mesh mesh = gas_in_a_box({body.key()}).mesh;
    each_cell_of(mesh, 1, [&](CellIndex cell) {
      const Moments exact = clipped(mesh, cell, body);
      EXPECT_NEAR(mesh.cuts->fluid(cell) * whole_area(mesh, cell), exact.area, 1e-13);
      EXPECT_LT(distance_between(exact.area * mesh.cuts->centroid(cell), exact.first), 1e-14);
      const CutCell* cut = mesh.cuts->cut(cell);
      if (cut == nullptr) return;
      EXPECT_EQ(cut->center_is_fluid, body.height(center_of(mesh, cell)) > 0);
      ASSERT_EQ(cut->walls.size(), 1U);
      EXPECT_LT(distance_between(cut->walls[0].normal(), -1 * body.normal), 1e-9);
      for (const SidePlace face : all_sides) {
        const auto [a, b] = ends_of(mesh, cell, face);
        const Point from = body.height(a) > 0 ? a : body.crossing(a, b);
        const Point to = body.height(b) > 0 ? b : body.crossing(a, b);
        const Opening opening = mesh.cuts->opening(cell, face);
        EXPECT_NEAR(opening.share * distance_between(a, b), distance_between(from, to), 1e-12);
        if (opening.share == 0) continue;
        EXPECT_LT(distance_between(a + (0.5 + opening.offset) * (b - a), 0.5 * (from + to)), 1e-12);
      }
    });
  }
}

/// The walls are the chords of an inscribed polygon, and each leaves out a circular segment. The
/// centre is a node, so that no cap of the circle slips between two nodes and is cut off.
TEST(CutCells, InscribeAPolygonInACircle) {
  const Mesh plain = gas_in_a_box({}).mesh;
  const Point center{plain.x.face(12), plain.y.face(9)};
  const double radius = 0.62;
  const Mesh mesh =
      gas_in_a_box(
          {body_where(fmt::format("(x - {})^2 + (y - {})^2 < {}^2", center.x, center.y, radius))})
          .mesh;
  double turn = 0;
  double polygon = 0;
  mesh.cuts->each_cut([&](const CutCell& cut) {
    for (const WallPiece& wall : cut.walls) {
      for (const Point end : {wall.from, wall.to})
        EXPECT_NEAR(distance_between(center_of(mesh, cut.cell) + end, center), radius, 1e-12);
      const double angle = 2 * std::asin(wall.length() / (2 * radius));
      turn += angle;
      polygon += square(radius) / 2 * std::sin(angle);
    }
    if (cut.fluid < 0.9 && cut.fluid > 0.1) {
      EXPECT_EQ(cut.walls.size(), 2U);
    }
  });
  EXPECT_NEAR(turn, 2 * std::numbers::pi, 1e-11);
  EXPECT_NEAR(solid_part(mesh).area, polygon, 1e-12);
}

TEST(CutCells, KeepAPolygonWhoseCornersAreNodes) {
  const Mesh plain = gas_in_a_box({}).mesh;
  const auto node = [&](int i, int j) { return Point{plain.x.face(i), plain.y.face(j)}; };
  const std::vector<std::vector<Point>> outlines{
      {node(5, 4), node(16, 4), node(16, 11), node(5, 11)},
      {node(4, 6), node(13, 2), node(19, 9), node(9, 14)}};
  for (const std::vector<Point>& outline : outlines) {
    Names corners;
    Moments exact;
    for (std::size_t k = 0; k < outline.size(); ++k) {
      corners.push_back(fmt::format("[{}, {}]", outline[k].x, outline[k].y));
      exact.add_edge(outline[k], outline[(k + 1) % outline.size()]);
    }
    const Moments solid =
        solid_part(gas_in_a_box({"bodies.a.outline=[" + join(corners) + "]"}).mesh);
    EXPECT_NEAR(solid.area, exact.area, 1e-12);
    EXPECT_LT(distance_between(solid.first, exact.first), 1e-12);
  }
}

/// The walls and the open parts of the faces must enclose the fluid, or a gas at rest would move.
void expect_closed(const Mesh& mesh, const CutCell& cut) {
  Point gap{0, 0};
  Moments inside;
  const auto add = [&](Point from, Point to) {
    gap = gap + (to - from);
    inside.add_edge(from, to);
  };
  for (const WallPiece& wall : cut.walls) add(wall.from, wall.to);
  for (const SidePlace face : all_sides) {
    const auto [a, b] = ends_of(mesh, cut.cell, face);
    const auto [share, offset] = mesh.cuts->opening(cut.cell, face);
    const Point middle = a + (0.5 + offset) * (b - a) - center_of(mesh, cut.cell);
    const Point half = std::copysign(share / 2, cross(outward(face), b - a)) * (b - a);
    add(middle - half, middle + half);
  }
  for (const Detour& detour : cut.detours) {
    const Point half = 0.5 * detour.length * Point{-outward(detour.face).y, outward(detour.face).x};
    add(detour.middle - half, detour.middle + half);
  }
  const double area = cut.fluid * whole_area(mesh, cut.cell);
  EXPECT_LT(distance_between(gap, {0, 0}), 1e-14);
  EXPECT_NEAR(inside.area, area, 1e-15);
  EXPECT_LT(distance_between(inside.first, area * cut.centroid), 1e-15);
}

TEST(CutCells, ObeyTheDivergenceTheoremAndAgreeOnSharedFaces) {
  Uniform random;
  for (int k = 0; k < 16; ++k) {
    // The second body may touch the first, and sticks out through two sides.
    const Point at{random(1.2, 1.6), random(0.1, 0.5)};
    const Names keys{body_where(random_blob(random)),
                     body_where(fmt::format("abs(x - {}) + abs(y - {}) < 0.7", at.x, at.y), "b"),
                     k % 2 == 0 ? "boundary.all=wall" : "boundary.all=periodic"};
    SCOPED_TRACE(join(keys));
    const Mesh mesh = gas_in_a_box(keys).mesh;
    each_cell_of(mesh, 0, [&](CellIndex cell) {
      if (const CutCell* cut = mesh.cuts->cut(cell)) expect_closed(mesh, *cut);
      for (const Axis axis : both_axes) {
        const std::optional<CellIndex> next = neighbour(mesh, cell, {axis, true});
        if (!next) continue;
        const Opening below = mesh.cuts->opening(cell, {axis, true});
        const Opening above = mesh.cuts->opening(*next, {axis, false});
        EXPECT_EQ(below.share, above.share);
        EXPECT_EQ(below.share * below.offset, above.share * above.offset);
      }
    });
  }
}

TEST(CutCells, WrapABodyAroundPeriodicSides) {
  const Mesh plain = gas_in_a_box({}).mesh;
  const double left = plain.x.face(19);
  const double right = plain.x.face(3) + plain.x.length();
  const Mesh mesh =
      gas_in_a_box({"boundary.all=periodic",
                    body_where(fmt::format("x >= {} and x <= {} and y >= {} and y <= {}", left,
                                           right, plain.y.face(5), plain.y.face(9)))})
          .mesh;
  each_cell_of(mesh, 0, [&](CellIndex cell) {
    const bool is_inside = (cell.x >= 19 || cell.x < 3) && cell.y >= 5 && cell.y < 9;
    EXPECT_EQ(mesh.cuts->fluid(cell), is_inside ? 0 : 1);
  });
}

TEST(CutCells, KnowTheBodyOfEachWall) {
  const Mesh mesh = gas_in_a_box({body_where("y < 0.41"), body_where("y > 1.63", "b")}).mesh;
  std::map<std::string, double> lengths;
  mesh.cuts->each_cut([&](const CutCell& cut) {
    for (const WallPiece& wall : cut.walls) {
      const std::string& name = mesh.cuts->body_of(wall).name;
      EXPECT_NEAR(mesh.y.center(cut.cell.y) + wall.middle().y, name == "a" ? 0.41 : 1.63, 1e-13);
      lengths[name] += wall.length();
    }
  });
  EXPECT_NEAR(lengths["a"], 3, 1e-13);
  EXPECT_NEAR(lengths["b"], 3, 1e-13);
}

TEST(CutCells, CloseOnlyAGapOfLessThanHalfACell) {
  const GridAxis y = gas_in_a_box({}).mesh.y;
  for (const double cells : {0.3, 0.6}) {
    const double gap = cells * y.width(8);
    const Problem problem =
        gas_in_a_box({body_where(fmt::format("abs(y - {}) > {} and y < 1.8", y.face(8), gap / 2)),
                      "boundary.left=periodic", "boundary.right=periodic"});
    EXPECT_NEAR(solid_part(problem.mesh).area, 3 * (1.8 - (cells < 0.5 ? 0 : gap)), 1e-12);
    EXPECT_EQ(static_cast<bool>(mentions(join(problem.notices), {"gap", "closed"})), cells < 0.5);
  }
}

}  // namespace
}  // namespace slipline::test
