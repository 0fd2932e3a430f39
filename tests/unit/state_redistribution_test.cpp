// State redistribution by itself, on given states, gains and slopes.
#include "solvers/conservation/state_redistribution.hpp"

#include "body_support.hpp"

namespace slipline::test {
namespace {

/// The density, two momenta, the energy and one scalar.
using GasState = std::array<double, 5>;
constexpr GasState moving_gas{1.3, 0.4, -0.2, 3.1, 0.26};

/// A cell that takes part in the redistribution.
struct SteppedCell {
  CellIndex index;
  double volume;
  Point centroid;
  GasState state = moving_gas;
  GasState gain{};  ///< in the cell's totals
  PerAxis<GasState> slopes{};
  GasState result{};  ///< only on the rank that owns the cell
};

/// Redistributes in a box with the bodies of `keys`, after `prepare(cell)` has set each cell.
template <class Prepare>
std::vector<SteppedCell> redistributed(const Names& keys, Prepare prepare,
                                       const Communicator& comm = self()) {
  const Problem problem = gas_in_a_box(keys + Names{"scalars.dye={}"});
  const Grid grid(comm, problem.mesh, 2);
  const NearWallCells near_wall(grid.mesh(), 1);
  Profile profile;
  Reductions reductions(comm);
  const SolverContext context{
      grid, *problem.system, problem.physics, problem.sides, problem.scheme, {},
      {},   reductions,      profile};
  const ScalarRanges ranges(context);
  StateRedistribution scheme(context, near_wall, ranges);

  std::vector<SteppedCell> cells;
  for (const NearWallCells::Cell& each : near_wall.cells()) {
    if (!each.is_core) break;
    const std::size_t k = cells.size();
    SteppedCell cell{each.index, fluid_volume(grid.mesh(), each.index),
                     center_of(grid.mesh(), each.index) + grid.mesh().cuts->centroid(each.index)};
    prepare(cell);
    cells.push_back(cell);
    if (!owns(grid, cell.index)) continue;
    std::ranges::copy(cell.state, scheme.state(k));
    std::ranges::copy(cell.gain, scheme.gain(k));
    for (const Axis axis : both_axes) std::ranges::copy(cell.slopes[axis], scheme.slope(axis, k));
  }
  scheme.redistribute();
  for (std::size_t k = 0; k < cells.size(); ++k) {
    std::array<double, max_variables + margin> result{};
    if (owns(grid, cells[k].index)) scheme.find_result(k, result.data());
    std::copy_n(result.begin(), moving_gas.size(), cells[k].result.begin());
  }
  return cells;
}

std::vector<Names> wavy_bodies() {
  Uniform random;
  std::vector<Names> all;
  for (const char* geometry : {"planar", "axisymmetric", "planar", "axisymmetric"})
    all.push_back({body_where(random_blob(random)), std::string("equations.geometry=") + geometry});
  return all;
}

/// Adds the hard places: across periodic sides, on the axis, and in a channel narrower than a cell.
std::vector<Names> assorted_bodies() {
  std::vector<Names> all = wavy_bodies();
  all.push_back({body_where("(x - 1.5)^2 + (y - 0.2)^2 < 0.3"), "boundary.all=periodic"});
  all.push_back({body_where("x^2 + y^2 < 0.5"), "equations.geometry=axisymmetric"});
  all.push_back({body_where("abs(y - 1 - 0.3 * x) > 0.055 and abs(x) < 0.8")});
  return all;
}

auto random_step() {
  return [random = Uniform()](SteppedCell& cell) mutable {
    for (std::size_t v = 0; v < moving_gas.size(); ++v) {
      cell.state[v] += random(-0.1, 0.1);
      cell.gain[v] = random(-1e-4, 1e-4);
      for (const Axis axis : both_axes) cell.slopes[axis][v] = random(-0.5, 0.5);
    }
  };
}

TEST(StateRedistribution, KeepsAUniformStateToTheBit) {
  for (const Names& keys : assorted_bodies()) {
    for (const SteppedCell& cell : redistributed(keys, [](SteppedCell& /*cell*/) {}))
      EXPECT_EQ(cell.result, moving_gas) << join(keys);
  }
}

TEST(StateRedistribution, ConservesEveryTotal) {
  for (const Names& keys : assorted_bodies()) {
    const std::vector<SteppedCell> cells = redistributed(keys, random_step());
    for (std::size_t v = 0; v < moving_gas.size(); ++v) {
      double excess = 0;
      for (const SteppedCell& cell : cells)
        excess += cell.volume * (cell.result[v] - cell.state[v]) - cell.gain[v];
      EXPECT_NEAR(excess, 0, 1e-14) << join(keys) << ", variable " << v;
    }
  }
}

/// The scalar has a uniform mass fraction, and every cell gains the same for each unit of volume.
TEST(StateRedistribution, IsExactForALinearField) {
  const PerAxis<GasState> slopes{{0.2, -0.1, 0.15, 0.3, 0.04}, {-0.1, 0.2, 0.05, 0.25, -0.02}};
  const auto linear = [&](SteppedCell& cell) {
    cell.slopes = slopes;
    for (std::size_t v = 0; v < moving_gas.size(); ++v) {
      cell.state[v] += dot({slopes.x[v], slopes.y[v]}, cell.centroid);
      cell.gain[v] = 0.05 * moving_gas[v] * cell.volume;
    }
  };
  for (const Names& keys : wavy_bodies()) {
    for (const SteppedCell& cell : redistributed(keys, linear)) {
      for (std::size_t v = 0; v < moving_gas.size(); ++v)
        EXPECT_NEAR(cell.result[v], cell.state[v] + 0.05 * moving_gas[v], 1e-14) << join(keys);
    }
  }
}

/// A flat wall leaves a fifth of a row. Each small cell merges with the cell above, which so lies
/// in two neighbourhoods and gives each a half (Berger and Giuliani 2021).
TEST(StateRedistribution, IsThePublishedAverageAlongAFlatWall) {
  const GridAxis y = gas_in_a_box({}).mesh.y;
  const std::vector<SteppedCell> cells =
      redistributed({body_where(fmt::format("y < {}", y.face(6) - 0.2 * y.width(5)))},
                    [step = random_step()](SteppedCell& cell) mutable {
                      step(cell);
                      cell.slopes = {};
                    });
  std::map<int, std::map<int, SteppedCell>> columns;
  for (const SteppedCell& cell : cells) columns[cell.index.x][cell.index.y] = cell;
  ASSERT_EQ(columns.size(), 23U);
  for (const auto& [i, column] : columns) {
    const SteppedCell& small = column.at(5);
    const SteppedCell& above = column.at(6);
    for (std::size_t v = 0; v < moving_gas.size(); ++v) {
      const double own = small.state[v] + small.gain[v] / small.volume;
      const double next = above.state[v] + above.gain[v] / above.volume;
      const double mean =
          (small.volume * own + above.volume / 2 * next) / (small.volume + above.volume / 2);
      EXPECT_NEAR(small.result[v], mean, 1e-14) << "column " << i;
      EXPECT_NEAR(above.result[v], (mean + next) / 2, 1e-14) << "column " << i;
    }
  }
}

/// By itself a cell would change by its gain over its volume, here a million times too much.
/// Merged, the sliver responds as at least a quarter of a cell would.
TEST(StateRedistribution, SpreadsTheGainOfASliver) {
  const Mesh mesh = gas_in_a_box({}).mesh;
  const double whole = whole_area(mesh, {11, 8});
  const std::string body = fmt::format("x + y < {}", mesh.x.face(12) + mesh.y.face(9) - 1e-4);
  const auto prepare = [&](SteppedCell& cell) {
    if (cell.index.x != 11 || cell.index.y != 8) return;
    EXPECT_LT(cell.volume, 1e-6 * whole);
    cell.gain[0] = 0.1 * whole;
  };
  double most = 0;
  for (const SteppedCell& cell : redistributed({body_where(body)}, prepare))
    most = max(most, cell.result[0] - cell.state[0]);
  EXPECT_GT(most, 0.01);
  EXPECT_LT(most, 0.1 / 0.25);
}

TEST(StateRedistribution, MakesNoNewExtremumAtAShock) {
  const auto shock = [](SteppedCell& cell) {
    for (double& value : cell.state) value *= cell.centroid.x < 0.2 ? 8 : 1;
    for (const Axis axis : both_axes) cell.slopes[axis].fill(1e6);
  };
  for (const Names& keys : assorted_bodies()) {
    for (const SteppedCell& cell : redistributed(keys, shock)) {
      for (std::size_t v = 0; v < moving_gas.size(); ++v)
        EXPECT_NEAR(cell.result[v] / moving_gas[v], 4.5, 3.5 + 1e-13) << join(keys);
    }
  }
}

TEST(ParallelStateRedistribution, GivesTheSameBitsOnAnyRanks) {
  for (const Names& keys : assorted_bodies()) {
    std::vector<double> alone;
    std::vector<double> shared;
    for (const SteppedCell& cell : redistributed(keys, random_step()))
      alone.insert(alone.end(), cell.result.begin(), cell.result.end());
    for (const SteppedCell& cell : redistributed(keys, random_step(), world()))
      shared.insert(shared.end(), cell.result.begin(), cell.result.end());
    world().reduce(shared, MPI_SUM);
    EXPECT_EQ(shared, alone) << join(keys);
  }
}

}  // namespace
}  // namespace slipline::test
