#include "numerics/methods/ring_forces.hpp"

#include "numerics/methods/methods.hpp"
#include "physics/laws/with_scalars.hpp"

#include <utility>

namespace slipline {

namespace {

class RingForces final : public SchemeAround {
 public:
  RingForces(std::unique_ptr<FluxScheme> scheme, const Grid& grid, const System& system,
             const SchemeOptions& options)
      : SchemeAround(std::move(scheme)),
        rings_(grid.rings()),
        flow_(system.flow()),
        swirl_(system.swirl()),
        radial_(GasRows::momentum(rings_.radial())),
        is_balanced_(options.body.balanced[rings_.radial()]),
        pressure_variable_(flow_.gas()->has_energy() ? GasRows::energy : GasRows::mass),
        rows_(flow_.size(), widest_strip(grid), 2) {
    const MethodEntry& method = method_entry(options.method);
    if (!flow_.gas()->has_energy()) unit_ = flow_.gas()->pressure(std::array{1.0, 0.0, 0.0}.data());
    // A method that can hold an atmosphere has the pressure of the middle of the step itself.
    corrects_pressure_ = method.is_one_step() && !method.offers.contains(Feature::hydrostatic_rest);
    corrects_swirl_ = method.is_one_step() && swirl_ && is_balanced_;
  }

  void start(const Strip& strip) override {
    strip_ = strip;
    inner_->start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    inner_->x_fluxes(j, flux);
    carry_swirl_energy(flux, strip_.width() + 1);
  }

  void y_fluxes(int j, Row flux) override {
    inner_->y_fluxes(j, flux);
    carry_swirl_energy(flux, strip_.width());
  }

  bool has_forces() const override { return true; }

  /// The force has the form of the weights on the fluxes, so a uniform pressure cancels them.
  void find_forces(int j, Row rates) override {
    inner_->find_forces(j, rates);
    double* pressures = rows_[0][pressure_variable_];
    if (!inner_->find_middle(j, pressure_variable_, pressures))
      flow_.to_primitive(strip_.row(j), rows_[0], strip_.width());
    push(j, pressures, is_balanced_, rates[radial_]);
  }

  bool corrects_forces() const override { return corrects_pressure_ || corrects_swirl_; }

  void correct_forces(int j, ConstRow middle, Row rates) override {
    const int n = strip_.width();
    if (corrects_pressure_) {
      flow_.to_primitive(middle, rows_[1], n);
      const Row change = rows_[1].from(pressure_variable_);
      subtract(change, rows_[0].from(pressure_variable_), change, 1, n);
      push(j, change[0], true, rates[radial_]);
    }
    if (!corrects_swirl_) return;
    const Coefficient per_radius = rings_.of(Rings::per_radius, strip_.columns.begin, j);
    for (int i = 0, swirl = swirl_.value_or(0); i < n; i += lanes) {
      const auto squared = [&](ConstRow q) { return square(load(q[swirl] + i) / load(q[0] + i)); };
      const Batch change = (squared(middle) - squared(strip_.row(j))) * per_radius.at(i);
      store(rates[radial_] + i, load(rates[radial_] + i) + load(middle[0] + i) * change);
    }
  }

 private:
  [[gnu::flatten]] void push(int j, const double* pressures, bool adds, double* forces) const {
    const Rings::Curvatures curvatures =
        rings_.curvatures(Weighting::ring, strip_.columns.begin, j);
    const double unit = unit_;
    for (int i = 0, n = strip_.width(); i < n; i += lanes) {
      const Batch pressure = unit * load(pressures + i);
      const Batch force = curvatures.lower.at(i) * pressure + curvatures.upper.at(i) * pressure;
      store(forces + i, adds ? force + load(forces + i) : force);
    }
  }

  void carry_swirl_energy(Row flux, int n) const {
    if (!swirl_ || !flow_.gas()->conducts_heat()) return;
    double* energy = flux[GasRows::energy];
    for (int i = 0, swirl = *swirl_; i < n; i += lanes) {
      const Batch mass = load(flux[GasRows::mass] + i);
      store(energy + i, load(energy + i) + zero_unless(mass != Batch(0.0),
                                                       swirl_energy(mass, load(flux[swirl] + i))));
    }
  }

  const Rings& rings_;
  const System& flow_;
  std::optional<int> swirl_;
  int radial_;  ///< the momentum
  bool is_balanced_;
  int pressure_variable_;
  double unit_ = 1;  ///< the pressure, over that variable
  bool corrects_pressure_;
  bool corrects_swirl_;
  RowBuffer rows_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> with_ring_forces(std::unique_ptr<FluxScheme> scheme, const Grid& grid,
                                             const System& system, const SchemeOptions& options) {
  if (!grid.mesh().is_curved() || system.gas() == nullptr) return scheme;
  return std::make_unique<RingForces>(std::move(scheme), grid, system, options);
}

}  // namespace slipline
