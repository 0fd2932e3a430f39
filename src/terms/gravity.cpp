// A constant acceleration g of a gas: rho g on its momentum, and (rho u) . g on its energy.
#include "terms/forces.hpp"

namespace slipline {
namespace {

class Gravity final : public Term {
 public:
  explicit Gravity(PerAxis<double> acceleration) : acceleration_(acceleration) {}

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

 private:
  enum : std::size_t { mass, x_momentum, y_momentum, energy, gas_size };
  using Gas = Vector<Batch, gas_size>;

  PerAxis<double> acceleration_;
};

}  // namespace

std::unique_ptr<Term> make_gravity(const Grid& /*grid*/, int /*variables*/, const Forces& forces) {
  return std::make_unique<Gravity>(forces.gravity);
}

}  // namespace slipline
