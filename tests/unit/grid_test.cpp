#include <petscdmda.h>

#include "mesh/halo.hpp"
#include "mesh/spacing.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

Mesh uniform_mesh(int nx, int ny, PerAxis<bool> periodic = {false, false}) {
  return {{{uniform_faces({0, 1}, nx), periodic.x}, {uniform_faces({0, 1}, ny), periodic.y}}};
}

TEST(Spacing, GeometricWidthsKeepTheirRatio) {
  const GridAxis axis(geometric_faces({-1, 2}, 17, 1.1), false);
  EXPECT_EQ(axis.face(0), -1);
  EXPECT_EQ(axis.face(17), 2);
  for (int i = 1; i < 17; ++i) EXPECT_NEAR(axis.width(i) / axis.width(i - 1), 1.1, 1e-13);
}

TEST(Spacing, RandomFacesFillTheirBandAndFollowTheSeed) {
  const std::vector<double> faces = random_faces({0, 1000}, 1000, 0.3, 7);
  double least = 0;
  double most = 0;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    least = std::min(least, faces[i] - static_cast<double>(i));
    most = std::max(most, faces[i] - static_cast<double>(i));
  }
  EXPECT_NEAR(least, -0.295, 0.005);
  EXPECT_NEAR(most, 0.295, 0.005);
  EXPECT_EQ(faces, random_faces({0, 1000}, 1000, 0.3, 7));
  EXPECT_NE(faces, random_faces({0, 1000}, 1000, 0.3, 8));
}

TEST(GridAxis, KnowsAUniformListOfFaces) {
  EXPECT_TRUE(GridAxis({0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}, false).uniform());
  EXPECT_FALSE(GridAxis({0, 0.1, 0.2 + 1e-12, 0.3}, false).uniform());
}

TEST(GridAxis, GhostCellsMirrorOrWrap) {
  const GridAxis mirrored({0, 1, 3, 7}, false);
  const GridAxis wrapped({0, 1, 3, 7}, true);
  EXPECT_EQ(mirrored.center(-2), -2);
  EXPECT_EQ(mirrored.center(4), 12);
  EXPECT_EQ(wrapped.center(-2), -5);
  EXPECT_EQ(wrapped.center(4), 9);
}

/// Holds the halo, corners included, to DMGlobalToLocal on a DMDA of the same layout.
void expect_halo_like_dmda(const Grid& grid, int reach) {
  constexpr int variables = 3;
  const auto label = [](int v, int i, int j) { return 1 + v + 10.0 * i + 1000.0 * j; };
  const auto ends = [&](Axis axis) {
    return grid.mesh()[axis].periodic() ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_GHOSTED;
  };
  OwnedDm dm;
  PetscOwner<Vec, VecDestroy> global;
  PetscOwner<Vec, VecDestroy> local;
  check_petsc(DMDACreate2d(MPI_COMM_WORLD, ends(Axis::x), ends(Axis::y), DMDA_STENCIL_BOX,
                           grid.mesh().x.cells(), grid.mesh().y.cells(), grid.ranks().x,
                           grid.ranks().y, variables, reach, nullptr, nullptr, dm.receive()));
  check_petsc(DMSetUp(dm.get()));
  check_petsc(DMCreateGlobalVector(dm.get(), global.receive()));
  check_petsc(DMCreateLocalVector(dm.get(), local.receive()));

  Field field(grid, variables);
  const auto each_value = [&](int ghosts, auto visit) {
    for (int j = -ghosts; j < grid.cells(Axis::y) + ghosts; ++j) {
      for (int i = -ghosts; i < grid.cells(Axis::x) + ghosts; ++i) {
        for (int v = 0; v < variables; ++v) {
          visit(field[j][v][i], v, grid.global(Axis::x, i), grid.global(Axis::y, j));
        }
      }
    }
  };
  double*** values = nullptr;
  check_petsc(DMDAVecGetArrayDOF(dm.get(), global.get(), &values));
  each_value(0,
             [&](double& ours, int v, int i, int j) { ours = values[j][i][v] = label(v, i, j); });
  check_petsc(DMDAVecRestoreArrayDOF(dm.get(), global.get(), &values));

  check_petsc(DMGlobalToLocal(dm.get(), global.get(), INSERT_VALUES, local.get()));
  Profile profile;
  Halo(grid, variables, {0, variables}, profile).exchange(field);

  int different = 0;
  check_petsc(DMDAVecGetArrayDOF(dm.get(), local.get(), &values));
  each_value(reach, [&](double ours, int v, int i, int j) {
    if (ours != values[j][i][v]) ++different;
  });
  check_petsc(DMDAVecRestoreArrayDOF(dm.get(), local.get(), &values));
  EXPECT_EQ(different, 0);
}

TEST(ParallelHalo, FillsWhatDmGlobalToLocalDoes) {
  const int ranks = world().size();
  for (int along_x = 1; along_x <= ranks; ++along_x) {
    for (int sides = 0; sides < 4 && ranks % along_x == 0; ++sides) {
      for (const int reach : {1, 2, 3}) {
        const Mesh mesh = uniform_mesh(37, 23, {sides % 2 == 1, sides / 2 == 1});
        expect_halo_like_dmda(Grid(world(), mesh, reach, {{along_x, ranks / along_x}}), reach);
      }
    }
  }
}

TEST(ParallelGrid, FindsALayoutWhereOneFits) {
  const Grid grid(world(), uniform_mesh(3, 2 * world().size()), 2);
  EXPECT_EQ(grid.ranks().x, 1);
  EXPECT_EQ(grid.cells(Axis::y), 2);
}

TEST(ParallelGrid, RefusesMoreRanksThanItCanCarry) {
  if (world().size() == 1) return;  // one rank carries any grid
  EXPECT_TRUE(mentions(refusal([] { Grid(world(), uniform_mesh(3, 3), 2); }), {"ranks", "3 x 3"}));
}

}  // namespace
}  // namespace slipline::test
