#include <random>

#include "muscl_oracle.hpp"
#include "numerics/methods/reconstruction.hpp"
#include "numerics/sweep/flux_scheme.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

// Waves and a jump, with no two neighbours equal and no symmetry.
constexpr const char* lumpy_gas = R"toml(
equations.system = "euler"
define.blob = "(x - 0.6)^2 + (y - 0.3)^2 < 0.05"
grid.x = { range = [0, 1.3], cells = 19 }
grid.y = { range = [-0.1, 0.7], cells = 11 }
time = { end = 1, dt = 1e-4 }
[initial]
rho = "1 + 0.3 * sin(7*x + 3*y) + blob"
u = "0.8 * cos(5*x - 4*y) + 2 * (x > 0.9)"
v = "0.4 * sin(3*x + 9*y) - 1.5 * blob"
p = "1 + 0.2 * cos(6*x + 5*y) + 2 * blob"
)toml";

oracle::Plane plane_of(const TimeLoop& simulation) {
  const auto nx = static_cast<std::size_t>(simulation.grid().cells(Axis::x));
  const std::array fields{simulation.field("rho"), simulation.field("u"), simulation.field("v"),
                          simulation.field("p")};
  oracle::Plane plane(fields[0].size() / nx);
  for (std::size_t k = 0; k < fields[0].size(); ++k) {
    plane[k / nx].push_back(
        oracle::conserved({fields[0][k], fields[1][k], fields[2][k], fields[3][k]}));
  }
  return plane;
}

void expect_same_as_oracle(oracle::Muscl slow, const std::string& integrator, const Names& grid) {
  const Names overrides =
      grid + Names{"scheme.limiter=" + slow.limiter, "scheme.variables=" + slow.variables,
                   "scheme.flux=" + slow.flux_name,  "time.integrator=" + integrator,
                   "boundary.all=" + slow.ends[0],   "boundary.top=" + slow.ends[1],
                   "boundary.bottom=" + slow.ends[1]};
  SCOPED_TRACE(join(overrides, " "));
  TimeLoop fast(self(), make_case(lumpy_gas, overrides));
  for (const Axis axis : both_axes) {
    const std::vector<double>& faces = fast.problem().mesh[axis].faces();
    for (std::size_t k = 1; k < faces.size(); ++k) {
      slow.widths[index(axis)].push_back(faces[k] - faces[k - 1]);
    }
  }
  oracle::Plane expected = plane_of(fast);
  for (int step = 0; step < 2; ++step) {
    fast.step();
    expected = slow.step(integrator, expected, fast.frame().dt);
  }
  double worst = 0;
  for (const oracle::Line& line : oracle::Muscl::blend(1, plane_of(fast), -1, expected)) {
    for (const oracle::Gas& difference : line) {
      for (const double component : difference) worst += std::abs(component);
    }
  }
  EXPECT_LT(worst / static_cast<double>(fast.grid().cells()), 1e-13);
}

TEST(Muscl, MatchesTheOracleInEveryCombination) {
  const std::array<std::string, 3> ends{"periodic", "wall", "outflow"};
  const std::array<std::string, 3> integrators{"euler", "ssprk2", "ssprk3"};
  const std::array<Names, 3> grids{Names{}, rough("x", 0.45) + rough("y"), rough("y")};
  std::size_t turn = 0;
  for (const char* limiter : {"van_albada", "van_albada_clipped", "minmod"}) {
    for (const char* variables : {"primitive", "conserved", "characteristic"}) {
      for (const char* flux : {"kt", "knp"}) {
        ++turn;
        for (const Names& grid : grids) {
          expect_same_as_oracle(
              {limiter, variables, flux, {}, {ends[turn % 3], ends[turn / 3 % 3]}},
              integrators[turn / 2 % 3], grid + Names{"time.dt=2e-3"});
        }
      }
    }
  }
}

TEST(Muscl, MatchesTheOracleAcrossTheSeamsOfStrips) {
  const Names grid = rough("x") + Names{fmt::format("grid.x.cells={}", 2 * strip_width + 13),
                                        "grid.y.cells=5", "time.dt=5e-5"};
  expect_same_as_oracle({"van_albada", "primitive", "knp", {}, {"periodic", "wall"}}, "ssprk3",
                        grid);
}

TEST(Reconstruction, NoFaceHasNegativeDensityOrPressure) {
  for (const char* variables : {"primitive", "conserved", "characteristic"}) {
    const Problem problem = make_case(
        lumpy_gas,
        rough("x", 0.49) + Names{"grid.x.cells=301", std::string("scheme.variables=") + variables});
    const Grid grid(self(), problem.mesh, 2);
    const int n = grid.cells(Axis::x);
    Field state(grid, 4);
    std::mt19937 random(1);
    std::uniform_real_distribution<double> unit(-1, 1);
    for (int j = -2; j < grid.cells(Axis::y) + 2; ++j) {
      for (int i = -2; i < n + 2; ++i) {  // neighbours differ by up to eight decades
        const oracle::Gas q = oracle::conserved({std::pow(1e4, unit(random)), 9 * unit(random),
                                                 9 * unit(random), std::pow(1e4, unit(random))});
        for (int v = 0; v < 4; ++v) state[j][v][i] = q.at(static_cast<std::size_t>(v));
      }
    }
    Reconstruction reconstruction(grid, *problem.system, problem.scheme);
    reconstruction.start(Stage::instant(state, 0).strip({{0, n}, {0, grid.cells(Axis::y)}}));
    RowBuffer faces(4, n, 2);
    int not_positive = 0;
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      for (const Axis axis : both_axes) {
        reconstruction.faces(axis, {0, n}, j, {faces[0], faces[1]});
        for (const double* run : {faces[0][0], faces[0][3], faces[1][0], faces[1][3]}) {
          not_positive +=
              static_cast<int>(std::count_if(run, run + n, [](double w) { return !(w > 0); }));
        }
      }
    }
    EXPECT_EQ(not_positive, 0) << variables;
  }
}

}  // namespace
}  // namespace slipline::test
