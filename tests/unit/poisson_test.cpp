#include "numerics/poisson/poisson.hpp"

#include "mesh/spacing.hpp"
#include "numerics/poisson/matrix.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

struct PoissonProblem {
  Mesh mesh;
  PerAxis<std::array<WallCondition, 2>> walls;
  int stride;
  double shift;

  bool holds_zero(Axis axis, bool upper) const {
    return !mesh[axis].periodic() && walls[axis][upper ? 1 : 0] == WallCondition::zero_value;
  }

  /// Any value for any cell, the same on every rank; mirrored beyond a wall.
  double solution(int i, int j) const {
    const auto sign = [&](Axis axis, int k) {
      return (k < 0 || k >= mesh[axis].cells()) && holds_zero(axis, k >= 0) ? -1 : 1;
    };
    return sign(Axis::x, i) * sign(Axis::y, j) *
           std::sin(1 + 12.9 * square(mesh.x.image(i)) + 78.2 * mesh.y.image(j) * mesh.x.image(i) +
                    5.1 * square(mesh.y.image(j)));
  }

  /// The integral of shift u - laplacian(u) over a cell, straight from the definition.
  double source(int i, int j) const {
    const auto flux = [&](int di, int dj) {
      const double distance = di != 0 ? std::abs(mesh.x.center(i + di) - mesh.x.center(i))
                                      : std::abs(mesh.y.center(j + dj) - mesh.y.center(j));
      return (solution(i + di, j + dj) - solution(i, j)) / (stride * distance);
    };
    return -(flux(stride, 0) + flux(-stride, 0)) * mesh.y.width(j) -
           (flux(0, stride) + flux(0, -stride)) * mesh.x.width(i) +
           shift * solution(i, j) * mesh.x.width(i) * mesh.y.width(j);
  }

  /// The largest spread of the error over cells that the null space shifts alike.
  double error(const Grid& grid) const {
    Profile profile;
    Poisson poisson(grid, {{{mesh.x, walls.x, stride}, {mesh.y, walls.y, stride}}, shift}, profile);
    Field computed(grid, 1);
    poisson.solve(
        [&](int j, double* row) {
          for (int i = 0; i < grid.cells(Axis::x); ++i) {
            row[i] = source(grid.global(Axis::x, i), grid.global(Axis::y, j));
          }
        },
        computed, computed, 0);
    const bool unique = shift > 0 || std::ranges::any_of(both_axes, [&](Axis axis) {
                          return holds_zero(axis, false) || holds_zero(axis, true);
                        });
    std::vector<double> extremes(8,
                                 select(unique, 0, -infinity));  // of the error and of its negative
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
        const double off =
            computed[j - grid.block().y.begin][0][i - grid.block().x.begin] - solution(i, j);
        const auto parity = [&](const GridAxis& axis, int k) {
          return static_cast<std::size_t>(axis.cells() % stride == 0 ? k % stride : 0);
        };
        const std::size_t group = 2 * parity(mesh.x, i) + 4 * parity(mesh.y, j);
        extremes[group] = max(extremes[group], select(std::isnan(off), infinity, off));
        extremes[group + 1] = max(extremes[group + 1], -off);
      }
    }
    grid.comm().reduce(extremes, MPI_MAX);
    double spread = 0;
    for (std::size_t k = 0; k < 8; k += 2) spread = max(spread, extremes[k] + extremes[k + 1]);
    return spread;
  }
};

GridAxis test_axis(int cells, bool stretched, bool periodic) {
  return {stretched ? random_faces({0, 2}, cells, 0.4, 3) : uniform_faces({0, 3}, cells), periodic};
}

/// The wide operator on even and odd counts; then every mix of uniform or stretched, periodic or
/// walled axes, with Neumann walls, with Dirichlet walls or (for an odd ny) unlike ones, and with
/// any shift.
std::vector<PoissonProblem> problems(int nx, int ny, double shift) {
  std::vector<PoissonProblem> all;
  for (const int more : {0, 1, 2, 3}) {
    all.push_back({{{test_axis(nx + more % 2, false, true), test_axis(ny + more / 2, false, true)}},
                   {},
                   2,
                   0});
  }
  const WallCondition level = WallCondition::zero_gradient;
  const WallCondition zero = WallCondition::zero_value;
  for (unsigned mix = 0; mix < 16; ++mix) {
    const auto bit = [&](unsigned k) { return (mix >> k) % 2 == 1; };
    const Mesh mesh{{test_axis(nx, bit(0), bit(1)), test_axis(ny, bit(2), bit(3))}};
    all.push_back({mesh, {{level, level}, {level, level}}, 1, 0});
    if (ny % 2 == 0) all.push_back({mesh, {{zero, zero}, {zero, zero}}, 1, 0});
    if (ny % 2 == 1) all.push_back({mesh, {{level, zero}, {zero, level}}, 1, 0});
    if (shift > 0) all.push_back({mesh, {{level, level}, {level, level}}, 1, shift});
  }
  return all;
}

/// On every process grid.
void expect_solved(int nx, int ny, double tolerance, double shift = 0) {
  int mix = 0;
  for (const PoissonProblem& problem : problems(nx, ny, shift)) {
    ++mix;
    for (int along_x = 1; along_x <= world().size(); ++along_x) {
      const PerAxis<int> ranks{along_x, world().size() / along_x};
      if (ranks.x * ranks.y != world().size() || ranks.x > nx || ranks.y > ny) continue;
      EXPECT_LT(problem.error(Grid(world(), problem.mesh, 1, ranks)), tolerance)
          << nx << " x " << ny << ", mix " << mix << ", " << along_x << " ranks along x";
    }
  }
}

TEST(ParallelPoisson, TheDirectSolverIsExactOnAnyGridAndLayout) {
  expect_solved(23, 17, 1e-11, 7.5);
  expect_solved(12, 20, 1e-11);
}

TEST(ParallelPoisson, MostModesDieAwayWithinATallSlab) {
  expect_solved(150, 181, 1e-10);
}

TEST(ParallelPoisson, RanksMayOwnNoLine) {
  for (const auto& [nx, ny] : {std::pair{3, 2}, {2, 7}, {6, 1}, {1, 6}})
    expect_solved(nx, ny, 1e-12);
}

TEST(ParallelPoisson, LongAxesTakeThreeLevelsOrAreLeftUncut) {
  expect_solved(3301, 3, 1e-7);
  expect_solved(2, 1031, 1e-8);
}

/// The greatest difference between the direct solver and a sparse factor, for random sources.
double against_sparse_factor(const Grid& grid, const Laplacian& laplacian) {
  const RightHandSide source = [&](int j, double* row) {
    for (int i = 0; i < grid.cells(Axis::x); ++i)
      row[i] =
          std::sin(12.9 * square(grid.global(Axis::x, i)) + 78.2 * square(grid.global(Axis::y, j)));
  };
  Profile profile;
  Field difference(grid, 1);
  Poisson(grid, laplacian, profile).solve(source, difference, difference, 0);
  const OwnedVec rhs = make_vector(grid);
  const OwnedVec solution = make_vector(grid);
  set_rows(grid, weighted(grid, laplacian.y, source), RowBuffer(1, grid.cells(Axis::x))[0][0],
           rhs.get());
  SparseCholesky(grid.comm(), assemble(grid, laplacian).get(), false)
      .solve(rhs.get(), solution.get());
  double size = 0;
  check_petsc(VecNorm(solution.get(), NORM_INFINITY, &size));
  check_petsc(VecScale(solution.get(), -1));
  add_rows(grid, laplacian.y, solution.get(), difference, 0);
  double most = 0;
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    for (int i = 0; i < grid.cells(Axis::x); ++i)
      most =
          max(most, std::isnan(difference[j][0][i]) ? infinity : abs(difference[j][0][i]) / size);
  }
  return grid.comm().reduce(most, MPI_MAX);
}

TEST(ParallelPoisson, StripsAgreeWithASparseFactorRoundAnAxisAndWithCutFaces) {
  for (unsigned mix = 0; mix < 8; ++mix) {
    Mesh mesh{{test_axis(131, true, mix % 2 == 1), test_axis(67, true, false)}};
    mesh.geometry = mix / 2 % 2 == 1 ? Geometry::axisymmetric : Geometry::planar;
    Laplacian laplacian = laplacian_of(mesh, WallCondition::zero_gradient);
    laplacian.y.walls[1] = WallCondition::zero_value;
    for (int k = 0; mix >= 4 && k < 40; ++k)
      laplacian.corrections.push_back({50 + k, 20 + k,
                                       0.9 * laplacian.x.link(50 + k) * laplacian.y.mass(20 + k),
                                       51 + k, 20 + k});
    for (int along_x = 1; along_x <= world().size(); ++along_x) {
      const PerAxis<int> ranks{along_x, world().size() / along_x};
      if (ranks.x * ranks.y != world().size()) continue;
      EXPECT_LT(against_sparse_factor(Grid(world(), mesh, 1, ranks), laplacian), 1e-11)
          << "mix " << mix << ", " << along_x << " ranks along x";
    }
  }
}

/// The Laplacian of r^2 round an axis is 4, and the scheme is exact for it on a uniform grid.
TEST(Poisson, TheRadialOperatorIsThatOfACylinder) {
  Mesh mesh{{test_axis(1, false, true), test_axis(12, false, false)}};
  mesh.geometry = Geometry::axisymmetric;
  const AxisLaplacian radial = laplacian_of(mesh, WallCondition::zero_gradient).y;
  const auto flux = [&](int j) {
    return radial.link(j) * (square(mesh.y.center(j + 1)) - square(mesh.y.center(j)));
  };
  for (int j = 0; j < 11; ++j)
    EXPECT_NEAR(flux(j) - (j > 0 ? flux(j - 1) : 0), 4 * radial.mass(j), 1e-13);
}

TEST(Poisson, TheAssembledMatrixIsTheSameOperator) {
  check_petsc(PetscOptionsSetValue(nullptr, "-poisson_pc_type", "jacobi"));
  expect_solved(13, 10, 1e-7, 7.5);
  expect_solved(10, 13, 1e-7);
  check_petsc(PetscOptionsClearValue(nullptr, "-poisson_pc_type"));
}

}  // namespace
}  // namespace slipline::test
