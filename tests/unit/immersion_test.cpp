// The operators of incompressible flow beside a body, against exact geometry and linear fields.
#include "solvers/incompressible/immersion.hpp"

#include "body_support.hpp"

namespace slipline::test {
namespace {

/// A liquid in the box of gas_in_a_box. The bodies hold the velocity, and are insulated to a dye.
struct ImmersedBox {
  static constexpr int velocity = 0;
  static constexpr int dye = 2;

  explicit ImmersedBox(const Names& keys)
      : mesh(gas_in_a_box(Names{"equations={system='incompressible', viscosity=0.1}",
                                "scalars.dye={diffusivity=1}", "initial={u=0}"} +
                          keys)
                 .mesh),
        immersion(mesh) {}

  Laplacian diffusion(int variable) const {
    Laplacian laplacian = laplacian_of(mesh, WallCondition::zero_gradient);
    immersion.cut_diffusion(immersion.couplings(variable, laplacian.y), laplacian);
    return laplacian;
  }
  Laplacian pressure(const std::vector<CellIndex>& at_outlets = {}) const {
    Laplacian laplacian = laplacian_of(mesh, WallCondition::zero_gradient);
    immersion.cut_pressure(at_outlets, laplacian);
    return laplacian;
  }

  /// The conductance of a whole face.
  double whole_link(CellIndex cell, SidePlace face) const {
    const auto [a, b] = ends_of(mesh, cell, face);
    return distance_between(a, b) /
           distance_between(center_of(mesh, cell), center_past(cell, face));
  }
  Point center_past(CellIndex cell, SidePlace face) const {
    cell[face.normal] += face.upper ? 1 : -1;
    return center_of(mesh, cell);
  }

  /// The conductance that an operator leaves a face between two cells.
  double link(const Laplacian& laplacian, CellIndex cell, SidePlace face) const {
    const CellIndex next = neighbour(mesh, cell, face).value_or(cell);
    double sum = whole_link(cell, face);
    for (const Laplacian::Correction& each : laplacian.corrections) {
      const std::array ends{each.i, each.j, each.other_i, each.other_j};
      if (ends == std::array{cell.x, cell.y, next.x, next.y} ||
          ends == std::array{next.x, next.y, cell.x, cell.y})
        sum -= each.conductance;
    }
    return sum;
  }

  /// An operator's net flux of `field(point)` out of a cell, with the value 0 on walls.
  template <class Function>
  double outflow(const Laplacian& laplacian, CellIndex cell, Function field) const {
    const double own = field(center_of(mesh, cell));
    double sum = 0;
    for (const SidePlace face : all_sides)
      sum += link(laplacian, cell, face) * (own - field(center_past(cell, face)));
    for (const Laplacian::Correction& each : laplacian.corrections) {
      if (!each.joins_cells() && each.i == cell.x && each.j == cell.y)
        sum -= each.conductance * own;
    }
    return sum;
  }

  Mesh mesh;
  Immersion immersion;
};

/// Calls `visit(box, body)` for straight walls at all angles. The tests leave out two cells along
/// the sides, since a narrow wedge of fluid is closed there.
template <class Visit>
void each_straight_wall(Visit visit) {
  for (int k = 0; k < 12; ++k) {
    const HalfPlane body = HalfPlane::turned(k, 12);
    SCOPED_TRACE(body.key());
    visit(ImmersedBox({body.key()}), body);
  }
}

TEST(Immersion, FindsTheNodesAndTheNearestPointOfAWall) {
  each_straight_wall([](const ImmersedBox& box, const HalfPlane& body) {
    each_cell_of(box.mesh, 2, [&](CellIndex cell) {
      const double height = body.height(center_of(box.mesh, cell));
      EXPECT_EQ(box.immersion.is_node(cell), height > 0);
      for (const SidePlace face : all_sides) {
        EXPECT_EQ(box.immersion.sees_node(cell, face),
                  height > 0 && body.height(box.center_past(cell, face)) > 0);
      }
      if (box.mesh.cuts->cut(cell) == nullptr) return;
      const Point foot = box.immersion.nearest_wall(cell, {0, 0}).second;
      EXPECT_LT(distance_between(foot, -height * body.normal), 1e-12);
    });
  });
}

/// The height above the wall is linear and vanishes on the wall, so it is a steady velocity.
TEST(Immersion, DiffusesALinearProfileExactlyBesideAHeldWall) {
  each_straight_wall([](const ImmersedBox& box, const HalfPlane& body) {
    const Laplacian laplacian = box.diffusion(ImmersedBox::velocity);
    const auto profile = [&](Point point) {
      return body.height(point) > 0 ? body.height(point) : 7;
    };
    each_cell_of(box.mesh, 2, [&](CellIndex cell) {
      const bool is_fluid = body.height(center_of(box.mesh, cell)) > 0;
      EXPECT_EQ(laplacian.capacity_of(cell.x, cell.y), is_fluid ? 1 : 0);
      if (!is_fluid) return;
      EXPECT_NEAR(box.outflow(laplacian, cell, profile), 0, 1e-10);
    });
  });
}

/// A gradient along the wall has no flux through the wall, so the dye is steady.
TEST(Immersion, DiffusesALinearProfileExactlyBesideAnInsulatedWall) {
  each_straight_wall([](const ImmersedBox& box, const HalfPlane& body) {
    const Laplacian laplacian = box.diffusion(ImmersedBox::dye);
    const auto profile = [&](Point point) { return 1 + cross(body.normal, point); };
    each_cell_of(box.mesh, 2, [&](CellIndex cell) {
      if (is_solid(box.mesh, cell)) return;
      EXPECT_NEAR(box.outflow(laplacian, cell, profile), 0, 1e-12);
    });
  });
}

TEST(Immersion, TakesEachWallValueOnTheSurfaceOfItsOwnBody) {
  const ImmersedBox box(
      {body_where("y < 0.41 + 0.1 * x"), body_where("y > 1.63 - 0.1 * x", "b"), "bodies.b.dye=1"});
  int count = 0;
  for (const Immersion::Couplings& cell :
       box.immersion.couplings(ImmersedBox::dye, box.pressure().y)) {
    EXPECT_EQ(box.immersion.is_held(cell.cell, ImmersedBox::dye), box.mesh.y.face(cell.cell.y) > 1);
    for (const auto& link : cell.leaks) {
      EXPECT_EQ(box.mesh.cuts->body_of(*link.wall).name, "b");
      EXPECT_NEAR(link.place.y, 1.63 - 0.1 * link.place.x, 1e-12);
      ++count;
    }
  }
  EXPECT_GE(count, 23);  // at least one in each column
}

TEST(Immersion, LendsCapacityToSmallCellsAndKeepsTheTotal) {
  Uniform random;
  for (int k = 0; k < 8; ++k) {
    const ImmersedBox box({body_where(random_blob(random))});
    double excess = 0;
    each_cell_of(box.mesh, 0, [&](CellIndex cell) {
      const double fluid = box.mesh.cuts->fluid(cell);
      const double capacity = box.immersion.capacity(cell);
      excess += (capacity - fluid) * whole_area(box.mesh, cell);
      if (fluid == 0) return;
      EXPECT_GE(capacity, fluid < 0.5 ? max(fluid, 0.25) : 1.0 / 3 - 1e-14);
      EXPECT_LE(capacity, max(fluid, 0.5) + 1e-14);
    });
    EXPECT_NEAR(excess, 0, 1e-15);
  }
  // Along a flat wall there is enough to bring every small cell to a half.
  const GridAxis y = gas_in_a_box({}).mesh.y;
  const ImmersedBox flat({body_where(fmt::format("y < {}", y.face(6) - 0.2 * y.width(5)))});
  for (int i = 0; i < flat.mesh.x.cells(); ++i)
    EXPECT_NEAR(flat.immersion.capacity({i, 5}), 0.5, 1e-14);
}

/// A ring parts the box into three regions: the fluid outside, the ring, and a pocket of fluid. Two
/// links through shut faces join the three, so that the pressure has a single free constant. An
/// outlet in the pocket and another outside make one of the links needless.
TEST(Immersion, LetsThePressureThroughOpenFacesAndJoinsEachRegionOnce) {
  const ImmersedBox box({body_where("abs(sqrt((x - 0.23)^2 + (y - 1.01)^2) - 0.6) < 0.25")});
  const auto links_through_walls = [&](const Laplacian& laplacian) {
    int count = 0;
    each_cell_of(box.mesh, 0, [&](CellIndex cell) {
      for (const Axis axis : both_axes) {
        const SidePlace face{axis, true};
        const std::optional<CellIndex> next = neighbour(box.mesh, cell, face);
        if (!next || (is_solid(box.mesh, cell) && is_solid(box.mesh, *next))) continue;
        const double share = box.link(laplacian, cell, face) / box.whole_link(cell, face);
        const double open = open_share(box.mesh, cell, face);
        const bool joins = open == 0 && share > 0.5;
        EXPECT_NEAR(share, joins ? 1 : open, 1e-13);
        count += joins ? 1 : 0;
      }
    });
    return count;
  };
  EXPECT_EQ(links_through_walls(box.pressure()), 2);
  ASSERT_EQ(box.mesh.cuts->fluid({11, 9}), 1);
  EXPECT_EQ(links_through_walls(box.pressure({{0, 0}, {11, 9}})), 1);
}

}  // namespace
}  // namespace slipline::test
