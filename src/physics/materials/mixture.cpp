#include "physics/materials/mixture.hpp"

#include <slipline/detail/positivity.hpp>
#include "physics/laws/partial_system.hpp"

namespace slipline {

namespace {

Mixture::Constants constants_of(const Material& material) {
  const double per_pressure = 1 / (material.gamma - 1);
  const double cv = material.gas_constant * per_pressure;
  return {per_pressure, material.gamma * material.stiffness * per_pressure, material.stiffness, cv,
          material.gamma * cv};
}

/// For each further material: its name, and the names of its two totals.
std::unique_ptr<const Names> names_in(const std::vector<Material>& materials) {
  auto names = std::make_unique<Names>();
  for (const Material& own : std::span(materials).subspan(1))
    names->insert(names->end(), {own.name, own.name + "_volume", own.name + "_mass"});
  return names;
}

class MixtureSystem final : public PartialSystem {
 public:
  MixtureSystem(const std::vector<Material>& materials, std::unique_ptr<const Names> names)
      : PartialSystem(variables_of(*names)),
        names_(std::move(names)),
        mixture_(materials),
        gas_(make_mixture_gas(materials)),
        waves_(make_mixture_waves(mixture_)),
        predictor_(make_mixture_predictor(mixture_, *gas_)) {}

  [[gnu::flatten]] void to_primitive(ConstRow q, Row w, int n) const override {
    convert(q, w, n, [](const auto& law, const auto& state) { return law.primitive(state); });
  }

  [[gnu::flatten]] void to_conserved(ConstRow w, Row q, int n) const override {
    convert(w, q, n, [](const auto& law, const auto& state) { return law.conserved(state); });
  }

  void to_primitive(const double* q, double* w) const override {
    std::ranges::copy(mixture_.law(values_of(q)).primitive(gas_in(values_of(q))).components, w);
    for (int v = Euler::size; v < size(); ++v) w[v] = q[v];
  }

  void to_conserved(const double* w, double* q) const override {
    std::ranges::copy(mixture_.law(values_of(w)).conserved(gas_in(values_of(w))).components, q);
    for (int v = Euler::size; v < size(); ++v) q[v] = w[v];
  }

  void primitive_change(ConstRow w, ConstRow dq, Row dw, int n) const override {
    for (int i = 0; i < n; i += lanes) {
      const auto state = gas_in(batch_at(w, i));
      auto change = gas_in(batch_at(dq, i));
      change[Euler::energy] -= mixture_.energy_of_change(state[Euler::p], batch_at(dq, i));
      store(dw, i, mixture_.law(batch_at(w, i)).primitive_change(state, change));
    }
    copy(dq.from(Euler::size), dw.from(Euler::size), size() - GasRows::fraction(0), n);
  }

  PerAxis<double> largest_speeds(const double* w) const override {
    const auto law = mixture_.law(values_of(w));
    return {largest_speed(law, gas_in(values_of(w)), Axis::x),
            largest_speed(law, gas_in(values_of(w)), Axis::y)};
  }

  PerAxis<RowFlux> numerical_fluxes(std::string_view name) const override {
    PerAxis<RowFlux> found;
    for (const Axis axis : both_axes) {
      if (const InterfaceFlux own = interface_fluxes(name)[axis])
        found[axis] = [own](ConstRow left, ConstRow right, Row flux, int n, ConstRow upcoming) {
          own({left, right}, left, right, flux, n, upcoming);
        };
    }
    return found;
  }

  PerAxis<InterfaceFlux> interface_fluxes(std::string_view name) const override {
    return mixture_fluxes(mixture_, name);
  }

  void physical_flux(Axis axis, ConstRow w, Row flux, double* speed, int n) const override {
    for (int i = 0; i < n; i += lanes) {
      const auto law = mixture_.law(batch_at(w, i));
      const auto state = gas_in(batch_at(w, i));
      store(flux, i, law.flux(state, axis));
      for (int v = Euler::size; v < size(); ++v)
        store(flux[v] + i, state[Euler::normal(axis)] * load(w[v] + i));
      store(speed + i, largest_speed(law, state, axis));
    }
  }

  [[gnu::flatten]] bool admissible(ConstRow q, int n) const override {
    return each_state(q, n, [](auto&&... /*any*/) {});
  }

  [[gnu::flatten]] bool measure(ConstRow q, const RowGeometry& geometry, int n,
                                CellStatistics& statistics) const override {
    const RowGeometry cells = geometry;
    const Batch zero(0.0);
    Batch summed_rate = statistics.summed_rate;
    Batch single_rate = statistics.single_rate;
    Vector<Batch, 3> lowest{Batch(infinity), Batch(infinity), Batch(infinity)};  // of u, v and p
    Vector<Batch, 3> highest = Batch(-1.0) * lowest;
    const bool is_admissible =
        each_state(q, n, [&](int i, const auto& eos, const auto& w, auto inside) {
          // The divisions in this form are those that gave the primitive state.
          const Batch sound =
              sqrt(eos.bulk_modulus(w[Euler::rho], w[Euler::p]) * (1.0 / w[Euler::rho]));
          const Batch x_rate = inside((abs(w[1]) + sound) * load(cells.per_dx + i), zero);
          const Batch y_rate = inside((abs(w[2]) + sound) * cells.per_dy, zero);
          summed_rate = max(summed_rate, x_rate + y_rate);
          single_rate = max(single_rate, max(x_rate, y_rate));
          for (std::size_t k = 0; k < 3; ++k) {
            lowest[k] = min(lowest[k], inside(w[k + 1], lowest[k]));
            highest[k] = max(highest[k], inside(w[k + 1], highest[k]));
          }
        });
    statistics.summed_rate = summed_rate;
    statistics.single_rate = single_rate;
    for (std::size_t k = 0; k < 3; ++k) {
      CellStatistics::OfVariable& own = statistics.variables[k + 1];
      own.lowest = min(own.lowest, lowest[k]);
      own.highest = max(own.highest, highest[k]);
    }
    add_runs<3, false>(q, {1, 2, 3}, cells, n, statistics);
    add_runs<3, true>(q, {0, GasRows::fraction(0), GasRows::partial_mass(0)}, cells, n, statistics);
    for (int k = 1; k < mixture_.count(); ++k)
      add_runs<2, true>(q, {GasRows::fraction(k), GasRows::partial_mass(k)}, cells, n, statistics);
    return is_admissible;
  }

  const WaveRows& waves() const override { return *waves_; }
  const PredictorRows& predictor() const override { return *predictor_; }
  const GasRows* gas() const override { return gas_.get(); }

 private:
  static std::vector<Variable> variables_of(const Names& names) {
    const auto& gas = EulerEquations<StiffenedGas<>>::variables;
    std::vector<Variable> variables(gas.begin(), gas.end());
    for (std::size_t k = 0; k < names.size(); k += 3) {
      variables.push_back({names[k].c_str(), names[k + 1].c_str(), Role::volume_fraction});
      variables.push_back({names[k + 2].c_str(), names[k + 2].c_str(), Role::scalar, true});
    }
    return variables;
  }

  template <class Convert>
  void convert(ConstRow from, Row to, int n, Convert converted) const {
    mixture_.unrolled([=](const Mixture& mixture) {
      for (int i = 0; i < n; i += lanes) {
        store(to, i, converted(mixture.law(batch_at(from, i)), gas_in(batch_at(from, i))));
        for (int v = Euler::size; v < mixture.size(); ++v) store(to[v] + i, load(from[v] + i));
      }
    });
  }

  /// Calls `visit(i, eos, w, inside)` for each batch, and returns whether all are admissible.
  template <class Visit>
  bool each_state(ConstRow q, int n, Visit visit) const {
    bool is_admissible = false;
    mixture_.unrolled(
        [&](const Mixture& mixture) { is_admissible = each_state(mixture, q, n, visit); });
    return is_admissible;
  }

  template <class Visit>
  static bool each_state(const Mixture& mixture, ConstRow q, int n, Visit visit) {
    Batch least(1.0);
    Batch poison(0.0);  // min and max can drop a NaN; a sum cannot
    for_each_batch(n, [&](int i, auto inside) {
      const auto state = batch_at(q, i);
      const auto law = mixture.law(state);
      const auto w = law.primitive(gas_in(state));
      Batch own = min(w[Euler::rho], law.bulk_modulus(w));
      Batch all = w[Euler::p] + w[Euler::rho];
      Batch rest(1 + fraction_rounding);
      for (int k = 0; k < mixture.count(); ++k) {
        own = min(own, state(GasRows::fraction(k)) + fraction_rounding);
        rest -= state(GasRows::fraction(k));
        all += state(GasRows::partial_mass(k));
      }
      least = min(least, inside(min(own, rest), least));
      poison += inside(all * 0.0, Batch(0.0));
      visit(i, law.eos(), w, inside);
    });
    return all(least + poison > Batch(0.0));
  }

  /// Adds the totals of some variables, and the extrema of those that `are_primitive` too.
  template <std::size_t N, bool are_primitive>
  static void add_runs(ConstRow q, const std::array<int, N>& variables, const RowGeometry& cells,
                       int n, CellStatistics& statistics) {
    std::array<CellStatistics::OfVariable, N> seen;
    for (std::size_t k = 0; k < N; ++k) seen[k] = statistics.variables[variables[k]];
    for_each_batch(n, [&](int i, auto inside) {
      const Batch volume = load(cells.dx + i) * cells.dy;
      for (std::size_t k = 0; k < N; ++k) {
        const Batch value = load(q[variables[k]] + i);
        seen[k].total.add(inside(value * volume, Batch(0.0)));
        if (!are_primitive) continue;
        seen[k].lowest = min(seen[k].lowest, inside(value, seen[k].lowest));
        seen[k].highest = max(seen[k].highest, inside(value, seen[k].highest));
      }
    });
    for (std::size_t k = 0; k < N; ++k) statistics.variables[variables[k]] = seen[k];
  }

  std::unique_ptr<const Names> names_;  ///< the variables point into them
  Mixture mixture_;
  std::unique_ptr<GasRows> gas_;
  std::unique_ptr<WaveRows> waves_;
  std::unique_ptr<PredictorRows> predictor_;
};

}  // namespace

Mixture::Mixture(const std::vector<Material>& materials)
    : count_(static_cast<int>(materials.size()) - 1), first_(constants_of(materials.front())) {
  for (std::size_t k = 1; k < materials.size(); ++k) {
    const Constants own = constants_of(materials[k]);
    for (const auto quantity : {&Constants::per_pressure, &Constants::unloaded,
                                &Constants::stiffness, &Constants::cv, &Constants::cp})
      excesses_.at(k - 1).*quantity = own.*quantity - first_.*quantity;
  }
}

std::shared_ptr<const System> make_mixture(const std::vector<Material>& materials) {
  return std::make_shared<MixtureSystem>(materials, names_in(materials));
}

}  // namespace slipline
