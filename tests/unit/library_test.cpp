// The public headers alone, inside a program that started MPI and PETSc itself.
#include <gtest/gtest.h>

#include <numbers>
#include <slipline/equations/burgers.hpp>
#include <slipline/extend.hpp>

namespace slipline {
namespace {

const std::vector<std::string> carried_sine{
    "equations={system='advection', velocity=[1, 0]}", "grid.x={range=[0, 1], cells=200}",
    "initial.u=sin(2*pi*x)", "time.end=0.25", "scheme.limiter=unlimited"};

/// The largest error of a sine that has moved by the simulation's time.
double sine_error(const Simulation& simulation) {
  const std::vector<double> u = simulation.field("u");
  const std::vector<double> faces = simulation.block(Axis::x).faces;
  double error = 0;
  for (std::size_t i = 0; i < u.size(); ++i) {
    const double x = 0.5 * (faces.at(i) + faces.at(i + 1));
    error = max(error, abs(u[i] - std::sin(2 * std::numbers::pi * (x - simulation.time()))));
  }
  return error;
}

TEST(ParallelLibrary, HalvesOfTheWorldRunAtTheirOwnPace) {
  const Runtime nothing_to_start;
  int rank = 0;
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
  {
    std::vector<std::string> keys = carried_sine;
    keys.emplace_back(rank % 2 == 0 ? "time.cfl=0.5" : "time.cfl=0.3");
    Simulation simulation(half, Case::parse(half, "", keys));
    std::int64_t seen = 0;
    simulation.attach([&](const Simulation& now) { EXPECT_EQ(now.steps(), seen++); });
    simulation.step();
    EXPECT_EQ(seen, 2);
    EXPECT_EQ(simulation.run(), Status::finished);
    simulation.step();  // does nothing at the end
    EXPECT_EQ(seen, simulation.steps() + 1);
    EXPECT_EQ(simulation.time(), 0.25);
    EXPECT_LT(sine_error(simulation), 2e-3);
    EXPECT_THROW(simulation.field("rho"), Error);

    const Case shear = Case::load(half, "shear_layer", {"grid.x.cells=24", "grid.y.cells=20"});
    Simulation flow(half, shear);
    for (int step = 0; step <= rank % 2; ++step) flow.step();
    EXPECT_GT(flow.time(), 0);
  }
  MPI_Comm_free(&half);
}

struct PlainMinmod {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return minmod(backward, forward);
  }
};

TEST(Library, ALimiterWithNoStretchedFormGetsOneThatIsExactAndBounded) {
  const detail::Bounded<PlainMinmod> limiter{{}};
  const Stretch cell{0.2, 1, 3};
  const auto weights = limiter.weights(cell);
  EXPECT_DOUBLE_EQ(limiter(0.6, 2.0, weights), 1);  // u = x
  EXPECT_LE(limiter(0.01, 5.0, weights), 0.02);
  EXPECT_EQ(limiter(-1.0, 5.0, weights), 0);
}

struct HastyGas : Euler {
  template <class Real>
  Gas<Real> flux(const Gas<Real>& w, Axis axis) const {
    return Real(2.0) * Euler::flux(w, axis);
  }
};

TEST(Library, ALawThatDerivesFromEulerKeepsItsOwnFlux) {
  const State<Euler, double> w{1.3, 0.2, -0.4, 0.9};
  const double mass_flux = 2 * 1.3 * 0.2;
  EXPECT_NEAR(KnpFlux{}(HastyGas(), w, w, Axis::x)[0], mass_flux, 1e-14);
  EXPECT_NEAR(KtFlux{}(HastyGas(), w, w, Axis::x)[0], mass_flux, 1e-14);
}

struct NamedGas : Euler {};

struct ForwardingGas : Euler {
  template <class Real>
  Gas<Real> flux(const Gas<Real>& w, Axis axis) const {
    return Euler::flux(w, axis);
  }
};

TEST(Library, ADerivedLawHasHllcOnlyWhileItsFluxIsEulers) {
  EXPECT_TRUE(SystemOf<NamedGas>(NamedGas()).numerical_fluxes("hllc").x);
  EXPECT_TRUE(SystemOf<ForwardingGas>(ForwardingGas()).numerical_fluxes("hllc").x);
  for (const char* name : {"hllc", "all_speed", "roe", "exact"})
    EXPECT_FALSE(SystemOf<HastyGas>(HastyGas()).numerical_fluxes(name).x) << name;
}

struct OwnWater : Burgers {
  static constexpr std::array<Variable, size> variables{{{"h", "volume", Role::depth}}};
};

TEST(Library, RefusesARoleThatWouldReplaceTheLaw) {
  EXPECT_THROW(register_law("own_water", "", OwnWater{}), Error);
}

TEST(Library, RefusesNamesThatCannotWork) {
  EXPECT_THROW(register_law("euler", "", Burgers{}), Error);
  EXPECT_THROW(register_law("My Law", "", Burgers{}), Error);
  EXPECT_THROW(register_limiter("minmod", "", PlainMinmod{}), Error);
}

}  // namespace
}  // namespace slipline
