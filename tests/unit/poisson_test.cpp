#include "poisson/poisson.hpp"

#include "grid/spacing.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

struct PoissonProblem {
  Mesh mesh;
  WallCondition walls;
  int stride;

  /// Any value for any cell, the same on every rank; mirrored beyond a wall.
  double solution(int i, int j) const {
    const auto sign = [&](const GridAxis& axis, int k) {
      const bool outside = !axis.periodic() && (k < 0 || k >= axis.cells());
      return outside && walls == WallCondition::zero_value ? -1 : 1;
    };
    return sign(mesh.x, i) * sign(mesh.y, j) *
           std::sin(1 + 12.9 * square(mesh.x.image(i)) + 78.2 * mesh.y.image(j) * mesh.x.image(i) +
                    5.1 * square(mesh.y.image(j)));
  }

  /// Minus the integral of its Laplacian over a cell, straight from the definition.
  double source(int i, int j) const {
    const auto flux = [&](int di, int dj) {
      const double distance = di != 0 ? std::abs(mesh.x.center(i + di) - mesh.x.center(i))
                                      : std::abs(mesh.y.center(j + dj) - mesh.y.center(j));
      return (solution(i + di, j + dj) - solution(i, j)) / (stride * distance);
    };
    return -(flux(stride, 0) + flux(-stride, 0)) * mesh.y.width(j) -
           (flux(0, stride) + flux(0, -stride)) * mesh.x.width(i);
  }

  /// The largest spread of the error over cells that the null space shifts alike.
  double error(const Grid& grid) const {
    Profile profile;
    Poisson poisson(grid, walls, stride, profile);
    Field computed(grid, 1);
    poisson.solve(
        [&](int j, double* row) {
          for (int i = 0; i < grid.cells(Axis::x); ++i) {
            row[i] = source(grid.global(Axis::x, i), grid.global(Axis::y, j));
          }
        },
        computed, computed, 0);
    const bool unique =
        walls == WallCondition::zero_value && !(mesh.x.periodic() && mesh.y.periodic());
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

/// Every mix of uniform or stretched, periodic or walled axes, on every process grid.
void expect_solved(int nx, int ny, double tolerance) {
  for (unsigned mix = 0; mix < 34; ++mix) {
    const auto bit = [&](unsigned k) { return (mix >> k) % 2 == 1; };
    const bool wide = mix >= 32;
    const PoissonProblem problem{
        {{test_axis(nx + (mix == 33 ? 1 : 0), !wide && bit(0), wide || bit(1)),
          test_axis(ny, !wide && bit(2), wide || bit(3))}},
        bit(4) ? WallCondition::zero_value : WallCondition::zero_gradient,
        wide ? 2 : 1};
    for (int along_x = 1; along_x <= world().size(); ++along_x) {
      const PerAxis<int> ranks{along_x, world().size() / along_x};
      if (ranks.x * ranks.y != world().size() || ranks.x > nx || ranks.y > ny) continue;
      EXPECT_LT(problem.error(Grid(world(), problem.mesh, 1, ranks)), tolerance)
          << nx << " x " << ny << ", mix " << mix << ", " << along_x << " ranks along x";
    }
  }
}

TEST(ParallelPoisson, TheDirectSolverIsExactOnAnyGridAndLayout) {
  expect_solved(23, 17, 1e-11);
  expect_solved(12, 20, 1e-11);
}

TEST(ParallelPoisson, RanksMayOwnNoLineAndNoMode) {
  for (const auto& [nx, ny] : {std::pair{3, 2}, {2, 7}, {6, 1}, {1, 6}})
    expect_solved(nx, ny, 1e-12);
}

TEST(Poisson, TheAssembledMatrixIsTheSameOperator) {
  check_petsc(PetscOptionsSetValue(nullptr, "-poisson_pc_type", "jacobi"));
  expect_solved(13, 10, 1e-7);
  check_petsc(PetscOptionsClearValue(nullptr, "-poisson_pc_type"));
}

}  // namespace
}  // namespace slipline::test
