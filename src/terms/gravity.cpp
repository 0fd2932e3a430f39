// A constant acceleration g of a gas: rho g on its momentum, and (rho u) . g on its energy.
#include "terms/forces.hpp"

namespace slipline {
namespace {

class Gravity final : public Term {
 public:
  Gravity(const Forces& forces, Reductions& reductions)
      : acceleration_(forces.gravity),
        is_split_(forces.are_split),
        coldest_(reductions.add(Combine::min)),
        hottest_(reductions.add(Combine::max)) {}

  std::vector<int> driven() const override { return {x_momentum, y_momentum, energy}; }

  /// Mass and momentum are those of the middle of `moment`, which makes free fall exact.
  void add_rates(ConstRow states, Span cells, Moment moment, Row rates,
                 RankReport& /*report*/) override {
    const auto [gx, gy] = acceleration_;
    const double half = 0.5 * moment.length;
    for (int i = 0; i < cells.n; i += lanes) {
      const Gas q = load<gas_size>(states, i);
      Gas rate = load<gas_size>(rates, i);
      const Batch density = q[mass] + half * rate[mass];
      rate[x_momentum] += density * gx;
      rate[y_momentum] += density * gy;
      rate[energy] += (q[x_momentum] + half * rate[x_momentum]) * gx +
                      (q[y_momentum] + half * rate[y_momentum]) * gy;
      store(rates, i, rate);
    }
  }

  void measure(const Field& /*state*/, ConstRow states, Span cells, double /*time*/,
               CellStatistics& /*statistics*/, RankReport& report) override {
    if (is_split_) return;
    Batch least(infinity);
    Batch most(0.0);
    for_each_batch(cells.n, [&](int i, auto inside) {
      const Gas q = load<gas_size>(states, i);
      const Batch volume = 1.0 / q[mass];
      const Batch internal =
          volume * (q[energy] - 0.5 * volume * (square(q[x_momentum]) + square(q[y_momentum])));
      least = min(least, inside(internal, least));
      most = max(most, inside(internal, most));
    });
    report.add(coldest_, -max_of_lanes(-least));
    report.add(hottest_, max_of_lanes(most));
  }

  /// A forward Euler step gives the gas a kinetic energy of (g dt)^2 / 2 for each unit of mass that
  /// gravity's work does not cover. It comes out of the internal energy e, until a later stage puts
  /// it back, and the pressure feels that meanwhile. So g dt stays below sqrt(e) / 4. A few cells
  /// that cool without bound would stall the run, and are left to the repairs. Split
  /// rates need no limit.
  double forcing_rate(const Report& report) const override {
    if (is_split_) return 0;
    const double internal = max(report[coldest_], 1e-3 * report[hottest_]);
    return 4 * sqrt((square(acceleration_.x) + square(acceleration_.y)) / internal);
  }

  Bottleneck bottleneck(const Report& report) const override {
    return {forcing_rate(report),
            fmt::format("equations.gravity, on gas whose internal energy is nowhere above {:.3g} "
                        "for each unit of mass",
                        report[hottest_])};
  }

 private:
  enum : std::size_t { mass, x_momentum, y_momentum, energy, gas_size };
  using Gas = Vector<Batch, gas_size>;

  PerAxis<double> acceleration_;
  bool is_split_;
  Slot coldest_;  ///< internal energy for each unit of mass
  Slot hottest_;
};

}  // namespace

std::unique_ptr<Term> make_gravity(const Grid& /*grid*/, const System& /*system*/,
                                   const Forces& forces, Reductions& reductions) {
  return std::make_unique<Gravity>(forces, reductions);
}

}  // namespace slipline
