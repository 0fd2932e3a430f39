// An acceleration g of a gas: rho g on its momentum, and (rho u) . g on its energy. This term has
// the share of it that the method does not take.
#include "base/error.hpp"
#include "physics/terms/forces.hpp"

namespace slipline {
namespace {

class Gravity final : public Term {
 public:
  Gravity(const Grid& grid, const Forces& forces, Reductions& reductions)
      : body_(forces.body),
        acceleration_(grid, forces.gravity),
        work_(grid, body_.work),
        is_split_(forces.are_split),
        coldest_(reductions.add(Combine::min)),
        hottest_(reductions.add(Combine::max)) {
    grid.comm().agree([&] { survey(grid); });
    strongest_ = grid.comm().reduce(strongest_, MPI_MAX);
  }

  std::vector<int> driven() const override {
    if (body_.gas.is_isothermal) return {GasLaw::x_momentum, GasLaw::y_momentum};
    return {GasLaw::x_momentum, GasLaw::y_momentum, GasLaw::energy};
  }

  /// Mass and momentum are those of the middle of `moment`, which makes free fall exact.
  [[gnu::flatten]] void add_rates(ConstRow q, Span cells, Moment moment, Row rates,
                                  RankReport& /*report*/) override {
    const ConstRow acceleration = acceleration_.evaluate(cells, 0);
    const ConstRow work = body_.has_balance() ? work_.evaluate(cells, 0) : ConstRow{};
    const GasLaw gas = body_.gas;
    const double half = 0.5 * moment.length;
    for (int i = 0; i < cells.n; i += lanes) {
      const Batch density = load(q[GasLaw::mass] + i) + half * load(rates[GasLaw::mass] + i);
      const Batch warmth =
          work.data != nullptr ? gas.warmth(q, i, 1.0 / load(q[GasLaw::mass] + i)) : Batch(0.0);
      const auto pull = [&](Axis axis) {
        const int along = static_cast<int>(index(axis));
        Batch g = load(acceleration[along] + i);
        if (body_.balanced[axis])
          g *= 1.0 -
               balanced_share(load(work[2 * along] + i), load(work[2 * along + 1] + i), warmth);
        const int momentum = GasLaw::momentum(axis);
        const Batch force = load(rates[momentum] + i) + density * g;
        store(rates[momentum] + i, force);
        return (load(q[momentum] + i) + half * force) * g;
      };
      const Batch power = pull(Axis::x) + pull(Axis::y);
      if (!gas.is_isothermal)
        store(rates[GasLaw::energy] + i, load(rates[GasLaw::energy] + i) + power);
    }
  }

  void measure(const Field& /*state*/, ConstRow q, Span cells, double /*time*/,
               CellStatistics& /*statistics*/, RankReport& report) override {
    if (!limits_step()) return;
    const GasLaw gas = body_.gas;
    Batch least(infinity);
    Batch most(0.0);
    for_each_batch(cells.n, [&](int i, auto inside) {
      const Batch warmth = gas.warmth(q, i, 1.0 / load(q[GasLaw::mass] + i));
      least = min(least, inside(warmth, least));
      most = max(most, inside(warmth, most));
    });
    report.add(coldest_, -max_of_lanes(-least) / (gas.gamma - 1));
    report.add(hottest_, max_of_lanes(most) / (gas.gamma - 1));
  }

  /// A forward Euler step gives the gas a kinetic energy of (g dt)^2 / 2 for each unit of mass that
  /// gravity's work does not cover. It comes out of the internal energy e, until a later stage puts
  /// it back, and the pressure feels that meanwhile. So g dt stays below sqrt(e) / 4. A few cells
  /// that cool without bound would stall the run, and are left to the repairs.
  double forcing_rate(const Report& report) const override {
    return limits_step() ? 4 * sqrt(strongest_ / max(report[coldest_], 1e-3 * report[hottest_]))
                         : 0;
  }

  Bottleneck bottleneck(const Report& report) const override {
    return {forcing_rate(report),
            fmt::format("equations.gravity, on gas whose internal energy is nowhere above {:.3g} "
                        "for each unit of mass",
                        report[hottest_])};
  }

 private:
  bool limits_step() const { return !is_split_ && !body_.gas.is_isothermal; }

  /// Finds strongest_ on this rank, and throws an Error where gravity is not finite.
  void survey(const Grid& grid) {
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      const Span cells{0, j, grid.cells(Axis::x)};
      const ConstRow g = acceleration_.evaluate(cells, 0);
      work_.evaluate(cells, 0);
      for (const std::optional<Fault>& fault : {acceleration_.fault(), work_.fault()}) {
        if (fault) throw bad_input("{}", fault->story);
      }
      for (int i = 0; i < cells.n; ++i)
        strongest_ = max(strongest_, square(g[0][i]) + square(g[1][i]));
    }
  }

  const BodyForces& body_;
  CellEvaluator acceleration_;
  CellEvaluator work_;
  bool is_split_;
  double strongest_ = 0;  ///< of g^2
  Slot coldest_;          ///< internal energy for each unit of mass
  Slot hottest_;
};

}  // namespace

std::unique_ptr<Term> make_gravity(const Grid& grid, const System& /*system*/, const Forces& forces,
                                   Reductions& reductions) {
  return std::make_unique<Gravity>(grid, forces, reductions);
}

}  // namespace slipline
