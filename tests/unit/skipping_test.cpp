// Leaving out still cells and moving the edges of blocks change no bit. The reference is a full
// sweep on one rank. Other random cases: --gtest_random_seed=N.
#include <petscdmda.h>
#include <unistd.h>

#include <cstring>
#include <random>
#include <slipline/slipline.hpp>

#include "mesh/partition.hpp"
#include "mesh/spacing.hpp"
#include "numerics/sweep/tiles.hpp"
#include "support.hpp"

namespace slipline::test {
namespace {

const Names every_scheme{"method='muscl'",
                         "method='muscl', variables='characteristic', flux='hllc'",
                         "method='kappa', variables='conserved', flux='roe'",
                         "method='hancock', limiter='mc'",
                         "method='nt'",
                         "method='nt', jacobian='free'",
                         "method='jst'",
                         "method='slip'",
                         "method='slip', form='reconstruction'",
                         "method='weno5'",
                         "method='wave_propagation'"};

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int between(int least, int most) {
    return least + static_cast<int>(engine_() % static_cast<unsigned>(most - least + 1));
  }
  bool one_in(int times) { return between(1, times) == 1; }
  std::string pick(const Names& names) {
    return *(names.begin() + between(0, static_cast<int>(names.size()) - 1));
  }

 private:
  std::mt19937 engine_;
};

/// Spots in a uniform state, which a side may disturb as well.
Names random_case(const std::string& scheme, Dice& dice) {
  const bool is_gas = scheme.find("variables") != std::string::npos || !dice.one_in(4);
  const bool is_2d = !dice.one_in(8);
  const bool wide = dice.one_in(8);  // more than one strip
  const auto uses = [&](const char* word) { return scheme.find(word) != std::string::npos; };
  Names keys{fmt::format("scheme={{{}}}", scheme),
             fmt::format("grid.x={{range=[0, 2], cells={}}}",
                         wide || !is_2d ? dice.between(1030, 1200) : dice.between(60, 130)),
             fmt::format("define.spot=hypot(x - {}, {}) < 0.1 or {}", 0.1 * dice.between(0, 20),
                         is_2d ? fmt::format("y - {}", 0.1 * dice.between(0, 10)) : "0",
                         dice.pick({"0", "0", "abs(x - 0.3) < 0.02"})),
             "time.end=10", fmt::format("parallel.overlap={}", dice.one_in(2))};
  if (is_2d)
    keys.push_back(
        fmt::format("grid.y={{range=[0, 1], cells={}}}", wide ? 19 : dice.between(30, 60)));
  if (is_gas) {
    keys = keys + Names{"equations.system=euler", "initial.rho=spot ? 2 : 1.3",
                        "initial.u=" + dice.pick({"0", "-0.1 * spot", "0.3", "3"}),
                        "initial.v=" + dice.pick({"0", "0", "-0.7"}), "initial.p=spot ? 3 : 0.9"};
    if (dice.one_in(2)) {
      keys =
          keys + Names{"scalars.dye.diffusivity=" + dice.pick({"0", "1e-4", "1e-4 * T * (1 + x)"}),
                       "scalars.tag={}",
                       "initial.dye=0.3 + spot * x",
                       "initial.tag=x > 1.5",
                       "measure.a.integral=dye * sin(x + t)",
                       "measure.b.max=abs(vorticity)",
                       "measure.c={probe='T', at=[1.01, 0.5]}",
                       "measure.d={flux='dye', side='right'}"};
      if (dice.one_in(4))
        keys.emplace_back("source={dye='-rho * dye^1.5 * cos(t * x)', energy='1 - p'}");
    }
  } else {
    keys = keys + Names{"equations.system=burgers",
                        "initial.u=spot ? 1.1 : " + dice.pick({"0", "0.3"}),
                        "equations.viscosity=" + dice.pick({"0", "1e-4"})};
  }
  if (dice.one_in(3)) keys.emplace_back("initial.sampling=average");
  if (!uses("hancock") && !uses("'nt'") && !uses("wave_")) {
    keys.push_back(
        "time.integrator=" +
        dice.pick({"ssprk3", "ssprk3", uses("muscl") ? "ssprk2" : "ssprk3", "multilevel3_5"}));
  }
  for (const auto& [axis, lower, upper] :
       {std::array{"x", "left", "right"}, {"y", "bottom", "top"}}) {
    if (!uses("weno5") && dice.one_in(2)) keys = keys + rough(axis);
    const bool periodic = dice.one_in(3);
    for (const char* side : {lower, upper}) {
      const std::string pulse =
          fmt::format("{{type='prescribed', {}='1 + (x + y > 0.6) * t'}}", is_gas ? "p" : "u");
      keys.push_back(fmt::format(
          "boundary.{}={}", side,
          periodic ? "periodic"
                   : dice.pick({is_gas ? "wall" : "outflow", "outflow", "prescribed", pulse})));
    }
    if (!is_2d) break;
  }
  return keys;
}

/// The columns of the history, the step, and the counts of steps taken again.
std::vector<double> history_row(const TimeLoop& loop) {
  const Frame& frame = loop.frame();
  std::vector<double> row{frame.time, frame.dt, static_cast<double>(frame.repairs),
                          static_cast<double>(frame.retakes)};
  for (const Reductions::Column& column : loop.reductions().columns())
    row.push_back(frame.report[column.slot]);
  for (const double value : frame.measures()) row.push_back(value);
  return row;
}

void expect_same_bits(const TimeLoop& part, const TimeLoop& whole) {
  const Box& block = part.grid().block();
  const std::ptrdiff_t width = block.x.size();
  for (const Variable& variable : whole.problem().system->variables()) {
    const std::vector<double> mine = part.field(variable.primitive);
    const std::vector<double> all = whole.field(variable.primitive);
    int rows_that_differ = 0;
    for (int j = 0; j < block.y.size(); ++j) {
      const std::ptrdiff_t first =
          std::ptrdiff_t{block.y.begin + j} * whole.grid().cells(Axis::x) + block.x.begin;
      rows_that_differ += std::memcmp(mine.data() + j * width, all.data() + first,
                                      sizeof(double) * static_cast<std::size_t>(width)) != 0
                              ? 1
                              : 0;
    }
    EXPECT_EQ(rows_that_differ, 0) << variable.primitive;
  }
}

/// Takes `steps` steps, with a restart half way. Returns the last Frame of the run that skips.
Frame expect_same_run(const Names& keys, int steps) {
  SCOPED_TRACE(join(keys, "\n"));
  const std::string file = world().from_root(
      [] { return fmt::format("{}slipline_skipping_{}.h5", testing::TempDir(), getpid()); });
  TimeLoop full(self(), make_case("", keys + Names{"parallel.skip_still=false"}));
  std::optional<TimeLoop> skipping(std::in_place, world(), make_case("", keys));
  for (int step = 0; step < steps; ++step) {
    full.step();
    skipping->step();
    EXPECT_EQ(history_row(*skipping), history_row(full)) << "step " << step;
    if (step != steps / 2) continue;
    expect_same_bits(*skipping, full);
    skipping->write_checkpoint(file);
    skipping.emplace(world(), make_case("", keys), file);
  }
  expect_same_bits(*skipping, full);
  world().on_root([&] { std::filesystem::remove(file); });
  return skipping->frame();
}

TEST(ParallelSkipping, ChangesNoBitOfRandomCases) {
  Dice dice(static_cast<unsigned>(100 * GTEST_FLAG_GET(random_seed) + world().size()));
  // By default the runs on several ranks share out the schemes, since ranks that share a core are
  // slow.
  const int share = GTEST_FLAG_GET(random_seed) == 0 && world().size() > 1 ? 3 : 1;
  double swept = 0;
  int cases = 0;
  int turn = world().size();
  for (const std::string& scheme : every_scheme) {
    if (turn++ % share != 0) continue;
    ++cases;
    const Names keys = random_case(scheme, dice);
    const Frame end = expect_same_run(keys, 24);
    swept += end.swept / static_cast<double>(end.step * make_case("", keys).mesh.cells());
  }
  EXPECT_LT(swept / cases, 0.9);
}

TEST(ParallelSkipping, ChangesNoBitOfARealGas) {
  Dice dice(static_cast<unsigned>(100 * GTEST_FLAG_GET(random_seed) + world().size()));
  const std::vector<Names> features{
      {"equations.dynamic_viscosity=1e-3 * T^0.7", "scheme.flux=all_speed", "boundary.all=wall"},
      {"equations.viscosity=1e-3", "boundary.all={type='no_slip', T='1 + x'}"},
      {"equations.gravity=['-0.3 * x', -1]", "boundary={all='wall', right='diode', top='diode'}"},
      {"equations.geometry=axisymmetric",
       "boundary={all='outlet', left={type='inlet', u='0.2 + t'}}"}};
  for (const Names& feature : features) {
    const bool wide = world().size() <= 2 && dice.one_in(2);
    expect_same_run(Names{"equations.system=euler", "scalars.dye={}", "time.end=10",
                          fmt::format("grid.x={{range=[0, 2], cells={}}}", wide ? 2101 : 71),
                          fmt::format("grid.y={{range=[0, 1], cells={}}}", wide ? 9 : 37),
                          "define.spot=hypot(x - 1, y - 0.1) < 0.3",
                          "initial={rho='1 + spot', p='1 + 9*spot', dye='spot'}",
                          "scheme.method=" + dice.pick({"muscl", "kappa", "hancock"}),
                          fmt::format("parallel.overlap={}", dice.one_in(2))} +
                        feature + rough("y"),
                    8);
  }
}

TEST(ParallelSkipping, ChangesNoBitOfABlastInACoolingAtmosphere) {
  const Frame end = expect_same_run(
      {"equations={system='euler', gravity=[0, -2]}", "time={end=10, sources='stiff'}",
       "boundary.all=wall", "grid.x={range=[0, 2], cells=67}", "grid.y={range=[0, 1], cells=27}",
       "initial={rho='exp(-2 * y)', p='exp(-2 * y) + 300 * (hypot(x, y) < 0.08)'}",
       "source.energy='T > 1.5 ? -1e4 * rho * (T - 1.5) : 0'",
       world().size() % 2 == 0 ? "scheme.method=muscl" : "scheme.method=hancock"},
      6);
  EXPECT_LT(end.swept, 0.5 * 6 * 67 * 27);
}

TEST(Skipping, ASourceThatIsZeroEverywhereMakesNoError) {
  const Frame end =
      expect_same_run({"equations.system=euler", "time.end=100", "grid.x={range=[0, 1], cells=40}",
                       "boundary.all=wall", "initial={rho=1, p=1}", "scalars.dye={}",
                       "source={momentum_x='-20 * rho * u', dye='-20 * dye'}"},
                      12);
  EXPECT_EQ(end.retakes, 0);
  EXPECT_EQ(end.swept, 0);
}

TEST(ParallelSkipping, ChangesNoBitOfARunWithRepairs) {
  const Frame end = expect_same_run(
      {"equations.system=euler", "grid.x={range=[0, 1], cells=70}",
       "grid.y={range=[0, 0.4], cells=27}", "initial={rho=1, u='x + y < 0.2 ? -30 : 0', p=0.01}",
       "boundary.all=wall", "scheme.method=wave_propagation", "time.end=1"},
      16);
  EXPECT_GT(end.repairs, 0);
}

const Names corner_blast{"equations.system=euler",
                         "grid.x={range=[0, 2], cells=397}",
                         "grid.y={range=[0, 1], cells=201}",
                         "boundary.all=wall",
                         "initial={rho=1, p='x + y < 0.7 ? 1 + x + y : 0.1'}",
                         "scheme.method=hancock",
                         "time.end=1"};

TEST(ParallelBalance, EvensOutTheWork) {
  const auto imbalance = [](const char* balance) {
    TimeLoop loop(world(), make_case("", corner_blast + Names{balance}));
    for (int step = 0; step < 12; ++step) loop.step();
    const Frame before = loop.frame();
    loop.step();
    return (loop.frame().occupied - before.occupied) / (loop.frame().swept - before.swept);
  };
  EXPECT_GE(imbalance("parallel.balance=false"), 0.5 * world().size());
  EXPECT_LT(imbalance("parallel.balance=true"), 1.5);
}

TEST(ParallelBalance, TheBestEdgesDoNotDependOnThePresentOnes) {
  Grid grid(world(), {{{uniform_faces({0, 1}, 211), false}, {uniform_faces({0, 1}, 197), false}}},
            2);
  const auto edges_for_a_disc = [&](double radius) {
    std::vector<Box> work;
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      const auto end =
          static_cast<int>(sqrt(max(square(radius) - square(grid.global(Axis::y, j)), 0.0)));
      const int own = std::min(end - grid.block().x.begin, grid.cells(Axis::x));
      if (own > 0) work.push_back({{0, own}, {j, j + 1}});
    }
    return share_work(grid, work, 64).edges;
  };
  const BlockEdges from_even_blocks = edges_for_a_disc(150);
  grid = grid.with_edges(edges_for_a_disc(30));
  EXPECT_EQ(edges_for_a_disc(150), from_even_blocks);
}

TEST(ParallelBalance, AProgramMayAskForItsBlockOnce) {
  Simulation shared(MPI_COMM_WORLD, Case::parse(MPI_COMM_WORLD, "", corner_blast));
  Simulation alone(MPI_COMM_SELF, Case::parse(MPI_COMM_SELF, "", corner_blast));
  const Simulation::Block columns = shared.block(Axis::x);
  const Simulation::Block rows = shared.block(Axis::y);
  for (int step = 0; step < 8; ++step) {
    shared.step();
    alone.step();
  }
  const std::vector<double> all = alone.field("schlieren");
  std::vector<double> expected;
  for (std::ptrdiff_t j = 0; j + 1 < std::ssize(rows.faces); ++j) {
    const auto first = all.begin() + (rows.first + j) * 397 + columns.first;
    expected.insert(expected.end(), first, first + std::ssize(columns.faces) - 1);
  }
  EXPECT_EQ(shared.field("schlieren"), expected);
}

TEST(ParallelBalance, NoBlockOutgrowsItsLimitOrGetsThinnerThanTheStencil) {
  const Mesh mesh{{{uniform_faces({0, 1}, 211), false}, {uniform_faces({0, 1}, 97), false}}};
  Grid grid(world(), mesh, 3);
  const std::vector<Box> work(world().is_root() ? 1 : 0, Box{{0, 2}, {0, 2}});
  for (const double growth : {1.5, 64.0}) {
    const Grid moved = grid.with_edges(share_work(grid, work, growth).edges);
    EXPECT_GE(std::min(moved.cells(Axis::x), moved.cells(Axis::y)), 3);
    EXPECT_EQ(world().reduce(cells_in(moved.block()), MPI_SUM), 211 * 97);
    PetscInt width = 0;
    DMDAGetCorners(moved.make_dm().get(), nullptr, nullptr, nullptr, &width, nullptr, nullptr);
    EXPECT_EQ(width, moved.cells(Axis::x));
    EXPECT_LE(cells_in(moved.largest_block()), 1.05 * growth * 211 * 97 / world().size());
  }
}

TEST(Skipping, UniformGasIsNeverSweptAndStaysUniformWhenItIs) {
  for (const std::string& scheme : every_scheme) {
    Names keys{fmt::format("scheme={{{}}}", scheme),
               "equations.system=euler",
               "boundary.all=prescribed",
               "grid.x={range=[0, 1], cells=37}",
               "grid.y={range=[0, 1], cells=19}",
               "time.end=1",
               "initial={rho=1.7, u=0.3, v=-1.1, p=0.9, sampling='average'}"};
    if (scheme != "method='weno5'") keys = keys + rough("x") + rough("y");
    EXPECT_EQ(expect_same_run(keys, 4).swept, 0) << scheme;
  }
}

TEST(Tiles, ACoverHoldsEveryMarkedTileOnceAndInOrder) {
  const Grid grid(self(),
                  {{{uniform_faces({0, 1}, 333), false}, {uniform_faces({0, 1}, 111), false}}}, 2);
  Tiles tiles(grid);
  const Box all = tiles.all();
  EXPECT_EQ(tiles.cells(all), grid.block());
  EXPECT_EQ(tiles.cover(all), std::vector{all});
  Dice dice(1);
  for (const int rarity : {2, 5, 20, 100}) {
    for (int k = 0; k < all.x.end * all.y.end; ++k)
      tiles.mark(k % all.x.end, k / all.x.end, dice.one_in(rarity));
    const std::vector<Box> cover = tiles.cover(all);
    EXPECT_TRUE(std::ranges::is_sorted(
        cover, {}, [](const Box& box) { return std::pair(box.y.begin, box.x.begin); }));
    for (int k = 0; k < all.x.end * all.y.end; ++k) {
      const auto holders = std::ranges::count_if(cover, [&](const Box& box) {
        return box.x.contains(k % all.x.end) && box.y.contains(k / all.x.end);
      });
      EXPECT_LE(holders, 1);
      EXPECT_GE(holders, tiles.marked(k % all.x.end, k / all.x.end) ? 1 : 0);
    }
  }
}

TEST(Total, DoesNotDependOnTheOrderOfItsTerms) {
  std::mt19937 engine(1);
  std::vector<double> terms{0x1p-30};
  for (int k = 0; k < 5000; ++k) {
    terms.push_back(std::ldexp(static_cast<double>(engine()) / 3, -32 - k % 300));
    terms.push_back(-terms.back());
  }
  for (int order = 0; order < 20; ++order) {
    std::ranges::shuffle(terms, engine);
    std::array<Total<double>, 2> halves;
    for (const double term : terms) halves.at(engine() % 2).add(term);
    halves[0].add(halves[1]);
    EXPECT_EQ(rounded(halves[0]), 0x1p-30);
  }
}

}  // namespace
}  // namespace slipline::test
