// Gravity: an acceleration g of a gas, which adds rho g to its momentum and (rho u) . g to its
// energy. The centrifugal force of a swirl joins it. This term has the share of both that the
// method's WellBalancing does not take.
#include "physics/terms/physics.hpp"

namespace slipline {
namespace {

class Gravity final : public Term {
 public:
  explicit Gravity(const TermContext& context)
      : gas_(*context.system.gas()),
        body_(context.physics.body),
        grid_(context.grid),
        accelerations_(context.grid, body_),
        limits_step_(!context.stepping.splits_sources && gas_.conducts_heat()),
        scratch_(1, context.grid.cells(Axis::x)),
        coldest_(context.reductions.add(Combine::min)),
        hottest_(context.reductions.add(Combine::max)),
        spin_(body_.swirl ? context.reductions.add(Combine::max) : Slot()) {
    context.grid.comm().agree([&] { survey(context.grid); });
    strongest_ = context.grid.comm().reduce(strongest_, MPI_MAX);
  }

  /// Mass and momentum are those of the middle of `interval`, which makes free fall exact.
  [[gnu::flatten]] void add_sources(ConstRow q, Span cells, TimeInterval interval, Row rates,
                                    RankReport& /*report*/) override {
    const ConstRow acceleration = accelerations_.total(q, cells);
    const ConstRow gravity = body_.swirl ? accelerations_.gravity(cells) : ConstRow{};
    const ConstRow work = body_.has_balance() ? accelerations_.work(q, cells) : ConstRow{};
    const Axis radial = grid_.mesh().radial_axis();
    double* p_over_rho = scratch_[0][0];
    if (body_.has_balance()) gas_.p_over_rho(q, p_over_rho, cells.n);
    const bool has_energy = gas_.has_energy();
    const double half = 0.5 * interval.length;
    for (int i = 0; i < cells.n; i += lanes) {
      const Batch density = load(q[GasRows::mass] + i) + half * load(rates[GasRows::mass] + i);

      const auto pull = [&](Axis axis) {
        const int along = static_cast<int>(index(axis));
        Batch g = load(acceleration[along] + i);
        if (body_.balanced[axis])
          g *= 1.0 - balanced_share(load(work[2 * along] + i), load(work[2 * along + 1] + i),
                                    load(p_over_rho + i));
        const int momentum = GasRows::momentum(axis);
        const Batch force = load(rates[momentum] + i) + density * g;
        store(rates[momentum] + i, force);
        // Beside a swirl the method does no work, so this term has all of gravity's.
        if (body_.swirl && axis == radial) g = load(gravity[along] + i);
        return (load(q[momentum] + i) + half * force) * g;
      };
      const Batch power = pull(Axis::x) + pull(Axis::y);
      if (has_energy) store(rates[GasRows::energy] + i, load(rates[GasRows::energy] + i) + power);
    }
  }

  /// The method takes all of gravity while no cell is as tall as the scale height.
  bool is_idle(ConstRow q, Span cells) override {
    if (tallest_ == infinity || body_.swirl) return false;
    double* p_over_rho = scratch_[0][0];
    gas_.p_over_rho(q, p_over_rho, cells.n);
    const Batch tallest(tallest_);
    Mask is_low(true);
    for_each_batch(cells.n, [&](int i, auto inside) {
      is_low = is_low && inside(load(p_over_rho + i), tallest) >= tallest;
    });
    return all(is_low);
  }

  void measure(const Field& /*state*/, ConstRow q, Span cells, double /*time*/,
               CellStatistics& /*statistics*/, RankReport& report) override {
    if (body_.swirl) measure_spin(q, cells, *body_.swirl, report);
    if (!limits_step_) return;
    double* energies = scratch_[0][0];
    gas_.internal_energy(q, energies, cells.n);
    Batch least(infinity);
    Batch most(0.0);
    for_each_batch(cells.n, [&](int i, auto inside) {
      least = min(least, inside(load(energies + i), least));
      most = max(most, inside(load(energies + i), most));
    });
    report.add(coldest_, -max_of_lanes(-least));
    report.add(hottest_, max_of_lanes(most));
  }

  TermRates rates(const Report& report) const override {
    return {.accuracy = max(falling_rate(report), turning_rate(report))};
  }

  Bottleneck bottleneck(const Report& report) const override {
    if (turning_rate(report) > falling_rate(report))
      return {turning_rate(report),
              fmt::format("the swirl, which turns at up to {:.3g} radians in a unit of time",
                          report[spin_])};
    return {rates(report).accuracy,
            fmt::format("equations.gravity, on gas whose internal energy is nowhere above {:.3g} "
                        "for each unit of mass",
                        report[hottest_])};
  }

 private:
  /// A forward Euler step gives the gas a kinetic energy of (g dt)^2 / 2 for each unit of mass that
  /// gravity's work does not cover. It comes out of the internal energy e, until a later stage puts
  /// it back, and the pressure feels that meanwhile. So g dt stays below sqrt(e) / 4. A few cells
  /// that cool without bound would stall the run, and are left to the repairs.
  double falling_rate(const Report& report) const {
    return limits_step_ ? 4 * sqrt(strongest_ / max(report[coldest_], 1e-3 * report[hottest_])) : 0;
  }

  /// A ring that is pushed outwards swings at twice its angular velocity.
  double turning_rate(const Report& report) const { return body_.swirl ? 2 * report[spin_] : 0; }

  void measure_spin(ConstRow q, Span cells, int swirl, RankReport& report) const {
    const Coefficient per_radius = grid_.rings().of(Rings::per_radius, cells.i, cells.j);
    Batch most(0.0);
    for_each_batch(cells.n, [&](int i, auto inside) {
      most = max(
          most,
          inside(abs(load(q[swirl] + i)) / load(q[GasRows::mass] + i) * per_radius.at(i), most));
    });
    report.add(spin_, max_of_lanes(most));
  }

  /// Finds strongest_ and tallest_ on this rank, and throws an Error where gravity is not finite.
  void survey(const Grid& grid) {
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      const Span cells{0, j, grid.cells(Axis::x)};
      const ConstRow g = accelerations_.gravity(cells);
      const ConstRow work = accelerations_.work_of_gravity(cells);
      if (const std::optional<Fault> fault = accelerations_.fault())
        throw bad_input("{}", fault->story);
      for (int i = 0; i < cells.n; ++i) {
        strongest_ = max(strongest_, square(g[0][i]) + square(g[1][i]));
        for (const Axis axis : both_axes) {
          const int along = static_cast<int>(index(axis));
          if (body_.balanced[axis]) {
            tallest_ = max(tallest_, abs(work[2 * along][i]) + abs(work[2 * along + 1][i]));
          } else if (g[along][i] != 0) {
            tallest_ = infinity;
          }
        }
      }
    }
  }

  const GasRows& gas_;
  const BodyForces& body_;
  const Grid& grid_;
  Accelerations accelerations_;
  bool limits_step_;
  RowBuffer scratch_;
  double strongest_ = 0;  ///< of g^2
  double tallest_ =
      0;          ///< the greatest work across a cell; infinite if any gravity is not balanced
  Slot coldest_;  ///< internal energy for each unit of mass
  Slot hottest_;
  Slot spin_;  ///< the greatest angular velocity
};

void read_gravity(const TermInput& input, Physics& physics) {
  const std::string path = "equations.gravity";
  PerAxis<double> constant{0, 0};
  const CellFormula gravity = physics.read_pair(input.values, path, constant);
  if (gravity.is_unsteady())
    throw input.values.error(path, "may not depend on t; write such a force in [source]");
  if (input.system.gas() != nullptr) physics.body.swirl = input.system.swirl();
  if (gravity.program.reads() == 0 && constant.x == 0 && constant.y == 0 && !physics.body.swirl)
    return;
  physics.body.gravity = gravity;
  std::vector<int> driven{GasRows::x_momentum, GasRows::y_momentum};
  if (input.system.gas()->has_energy()) driven.push_back(GasRows::energy);
  physics.terms.push_back(
      {.make = make_term<Gravity>, .driven = driven, .given = {{path, gravity}}, .tables = 3});
}

}  // namespace

TermEntry gravity_term() {
  return {"equations.gravity",
          {Feature::gas},
          {Feature::axisymmetry, Feature::bodies},
          {{"gravity", Parameter::Kind::expression_pair,
            "the acceleration of gravity along x and y; it may vary in space", "[0, 0]"}},
          read_gravity};
}

}  // namespace slipline
