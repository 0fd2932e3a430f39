// What terms, sides and bodies know of a Mixture.
#include "physics/materials/mixture.hpp"

namespace slipline {

namespace {

class MixtureGas final : public GasRows {
 public:
  explicit MixtureGas(const std::vector<Material>& materials)
      : materials_(materials), mixture_(materials) {}

  int materials() const override { return mixture_.count(); }
  bool has_energy() const override { return true; }
  bool conducts_heat() const override { return true; }

  double cp() const override {
    const Material& first = materials_.front();
    return first.gamma * first.gas_constant / (first.gamma - 1);
  }
  double cv() const override {
    return cp() / std::ranges::max(materials_, {}, &Material::gamma).gamma;
  }

  void relative_cp(ConstRow q, double* values, int n) const override {
    fill(q, values, n, [this](auto state) { return relative_cp_of(state); });
  }
  double relative_cp(const double* state) const override {
    return relative_cp_of(values_of(state));
  }

  double gamma(const double* state) const override {
    return 1 + 1 / mixture_.by_volume(&Constants::per_pressure, values_of(state));
  }
  double stiffness(const double* state) const override {
    return mixture_.eos(values_of(state)).stiffness();
  }
  void stiffness(ConstRow states, double* values, int n) const override {
    fill(states, values, n, [this](auto state) { return mixture_.eos(state).stiffness(); });
  }
  bool is_stiff() const override {
    return std::ranges::max(materials_, {}, &Material::stiffness).stiffness > 0;
  }

  /// At one temperature, the density of a material goes as (p + stiffness) / R.
  void share_mass(double* w) const override {
    const auto weight = [&](int number, double fraction) {
      const Material& own = materials_[number];
      return max(fraction, 0.0) * max(w[energy] + own.stiffness, 1e-100) / own.gas_constant;
    };
    double rest = 1;
    double sum = 0;
    for (int k = 0; k < materials(); ++k) {
      rest -= w[fraction(k)];
      sum += weight(k + 1, w[fraction(k)]);
    }
    sum += weight(0, rest);
    for (int k = 0; k < materials(); ++k)
      w[partial_mass(k)] = w[mass] * (weight(k + 1, w[fraction(k)]) / sum);
  }

  [[gnu::flatten]] void viscous_variables(ConstRow q, Row variables, int n) const override {
    for (int i = 0; i < n; i += lanes) {
      const auto state = batch_at(q, i);
      const Batch volume = 1.0 / state(mass);
      store(variables, i,
            Vector<Batch, 4>{
                volume, volume * state(x_momentum), volume * state(y_momentum),
                temperature_of(state, mixture_.law(state).internal_energy(gas_in(state), volume))});
    }
  }

  [[gnu::flatten]] void p_over_rho(ConstRow q, double* values, int n) const override {
    fill(q, values, n, [this](auto state) {
      const auto law = mixture_.law(state);
      const Batch volume = 1.0 / state(mass);
      return law.p_over_rho(gas_in(state), volume) + volume * law.eos().stiffness();
    });
  }

  [[gnu::flatten]] void internal_energy(ConstRow q, double* values, int n) const override {
    fill(q, values, n, [this](auto state) {
      const Batch volume = 1.0 / state(mass);
      return volume * mixture_.law(state).internal_energy(gas_in(state), volume);
    });
  }

  void pressure(ConstRow w, Row values, int n) const override {
    copy(w.from(energy), values, 1, n);
    fill(w, values[1], n,
         [this](auto state) { return mixture_.law(state).bulk_modulus(gas_in(state)); });
  }

  double pressure(const double* w) const override { return w[energy]; }
  double temperature(const double* w) const override {
    return temperature_of(values_of(w), mixture_.eos(values_of(w)).energy(w[mass], w[energy]));
  }
  double bulk_modulus(const double* w) const override {
    return mixture_.eos(values_of(w)).bulk_modulus(w[mass], w[energy]);
  }

  void quasilinear(const double* w, PerAxis<const double*> slopes, double* rate) const override {
    const auto law = mixture_.law(values_of(w));
    const auto along = [&](Axis axis) {
      return law.quasilinear(gas_in(values_of(w)), gas_in(values_of(slopes[axis])), axis);
    };
    std::ranges::copy((along(Axis::x) + along(Axis::y)).components, rate);
    for (int v = fraction(0); v < size(); ++v)
      rate[v] = w[x_momentum] * slopes.x[v] + w[y_momentum] * slopes.y[v];
    for (int k = 0; k < materials(); ++k)
      rate[partial_mass(k)] += w[partial_mass(k)] * (slopes.x[x_momentum] + slopes.y[y_momentum]);
  }

  void conserved_change(const double* w, const double* dw, double* dq) const override {
    const auto law = mixture_.law(values_of(w));
    std::ranges::copy(law.conserved_change(gas_in(values_of(w)), gas_in(values_of(dw))).components,
                      dq);
    dq[energy] += mixture_.energy_of_change(w[energy], values_of(dw));
    std::copy(dw + fraction(0), dw + size(), dq + fraction(0));
  }

 private:
  using Constants = Mixture::Constants;

  template <class Value>
  static void fill(ConstRow states, double* values, int n, Value value) {
    for (int i = 0; i < n; i += lanes) store(values + i, value(batch_at(states, i)));
  }

  template <class Variables>
  auto relative_cp_of(Variables state) const -> decltype(state(0)) {
    return mixture_.by_mass(&Constants::cp, state) / (cp() * state(mass));
  }

  /// `internal` is the energy of a unit of volume.
  template <class Variables, class Real>
  Real temperature_of(Variables state, const Real& internal) const {
    return (internal - mixture_.by_volume(&Constants::stiffness, state)) /
           mixture_.by_mass(&Constants::cv, state);
  }

  std::vector<Material> materials_;
  Mixture mixture_;
};

}  // namespace

std::unique_ptr<GasRows> make_mixture_gas(const std::vector<Material>& materials) {
  return std::make_unique<MixtureGas>(materials);
}

}  // namespace slipline
