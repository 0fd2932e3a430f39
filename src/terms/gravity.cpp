// A constant acceleration g of a gas: rho g on its momentum, and (rho u) . g on its energy.
#include "terms/forces.hpp"

namespace slipline {
namespace {

class Gravity final : public Term {
 public:
  Gravity(const Grid& grid, PerAxis<double> acceleration)
      : grid_(grid), acceleration_(acceleration) {}

  bool keeps_still() const override { return false; }

  /// Mass and momentum are those of the middle of `moment`, which makes free fall exact.
  void add_rates(ConstRow states, Span cells, Moment moment, Row rates) override {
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

  /// A forward Euler step gives the gas a kinetic energy of (g dt)^2 / 2 for each unit of mass that
  /// gravity's work does not cover. It comes out of the internal energy e, until a later stage puts
  /// it back, and the pressure feels that meanwhile. So g dt stays below sqrt(e) / 4.
  double forcing_rate(ConstRow states, int n) const override {
    Batch coldest(0.0);  // 1 / e
    for_each_batch(n, [&](int i, auto inside) {
      const Gas q = load<gas_size>(states, i);
      const Batch kinetic = 0.5 * (square(q[x_momentum]) + square(q[y_momentum]));
      coldest = max(coldest, inside(square(q[mass]) / (q[mass] * q[energy] - kinetic), coldest));
    });
    return 4 * sqrt((square(acceleration_.x) + square(acceleration_.y)) * max_of_lanes(coldest));
  }

  Bottleneck bottleneck(const Field& state) const override {
    return fastest_cell(grid_, "equations.gravity on the cold gas", [&](Span cells) {
      return forcing_rate(state[cells.j] + cells.i, cells.n);
    });
  }

 private:
  enum : std::size_t { mass, x_momentum, y_momentum, energy, gas_size };
  using Gas = Vector<Batch, gas_size>;

  const Grid& grid_;
  PerAxis<double> acceleration_;
};

}  // namespace

std::unique_ptr<Term> make_gravity(const Grid& grid, int /*variables*/, const Forces& forces) {
  return std::make_unique<Gravity>(grid, forces.gravity);
}

}  // namespace slipline
