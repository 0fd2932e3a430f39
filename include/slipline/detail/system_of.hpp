#pragma once

#include <algorithm>
#include <memory>

#include <slipline/detail/capabilities_of.hpp>
#include <slipline/detail/fluxes.hpp>
#include <slipline/detail/system.hpp>
#include <slipline/detail/weno_of.hpp>

namespace slipline {

/// The row functions of a pointwise law. Each takes a copy of the law, which the compiler can then
/// keep in registers: a store to a row might alias the original.
template <class Law>
class SystemOf final : public System {
 public:
  explicit SystemOf(const Law& law)
      : System({Law::variables.begin(), Law::variables.end()}),
        law_(law),
        waves_(law),
        propagation_(law),
        weno_(law),
        predictor_(law),
        diffused_(law) {
    if constexpr (IsGas<Law>) gas_ = std::make_shared<GasRowsOf<Law>>(law);
  }

  [[gnu::flatten]] void to_primitive(ConstRow q, Row w, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) store(w, i, law.primitive(load<N>(q, i)));
  }

  [[gnu::flatten]] void to_conserved(ConstRow w, Row q, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) store(q, i, law.conserved(load<N>(w, i)));
  }

  [[gnu::flatten]] void primitive_change(ConstRow w, ConstRow dq, Row dw, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes)
      store(dw, i, law.primitive_change(load<N>(w, i), load<N>(dq, i)));
  }

  void to_primitive(const double* q, double* w) const override {
    std::ranges::copy(law_.primitive(single(q)).components, w);
  }

  void to_conserved(const double* w, double* q) const override {
    std::ranges::copy(law_.conserved(single(w)).components, q);
  }

  PerAxis<double> largest_speeds(const double* w) const override {
    return {law_.speeds(single(w), Axis::x).largest(), law_.speeds(single(w), Axis::y).largest()};
  }

  PerAxis<RowFlux> numerical_fluxes(std::string_view name) const override {
    PerAxis<RowFlux> found;
    for_each_flux([&](const auto& entry) {
      if constexpr (FluxFor<decltype(entry.flux), Law>) {
        if (name == entry.name && (!entry.traits.keeps_shear || keeps_its_waves()))
          found = {row_flux(entry.flux, Axis::x), row_flux(entry.flux, Axis::y)};
      }
    });
    return found;
  }

  [[gnu::flatten]] void physical_flux(Axis axis, ConstRow w, Row flux, double* speed,
                                      int n) const override {
    with_axis(axis, [=, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        const States state = load<N>(w, i);
        store(flux, i, law.flux(state, along));
        store(speed + i, law.speeds(state, along).largest());
      }
    });
  }

  [[gnu::flatten]] bool admissible(ConstRow q, int n) const override {
    const Law law = law_;
    Health health(law);
    for_each_batch(n,
                   [&](int i, auto inside) { health.see(law.primitive(load<N>(q, i)), inside); });
    return health.good();
  }

  /// The totals have a loop of their own, since all the running values would not fit in registers.
  [[gnu::flatten]] bool measure(ConstRow q, const RowGeometry& geometry, int n,
                                CellStatistics& statistics) const override {
    const Law law = law_;
    const RowGeometry cells = geometry;
    const Batch zero(0.0);
    Health health(law);
    Batch summed_rate = statistics.summed_rate;
    Batch single_rate = statistics.single_rate;
    States lowest = States::generate([](std::size_t /*v*/) { return Batch(infinity); });
    States highest = States::generate([](std::size_t /*v*/) { return Batch(-infinity); });
    auto totals = Vector<Total<Batch>, N>::generate(
        [&](std::size_t v) { return statistics.variables[v].total; });
    const auto add_totals = [&](int i, auto inside) {
      const Batch area = load(cells.dx + i) * cells.dy;
      for (std::size_t v = 0; v < N; ++v)
        totals[v].add(inside(load(q[static_cast<int>(v)] + i) * area, zero));
    };
    // The sums fill the wait for the divider, if they fit: only AVX-512 has 32 registers.
    constexpr bool is_one_loop = lanes == 8 && N <= 4;
    for_each_batch(n, [&](int i, auto inside) {
      if constexpr (is_one_loop) add_totals(i, inside);
      const States w = law.primitive(load<N>(q, i));
      health.see_if_finite(w, inside);
      const Batch x_rate = inside(largest_speed(law, w, Axis::x) * load(cells.per_dx + i), zero);
      const Batch y_rate = inside(largest_speed(law, w, Axis::y) * cells.per_dy, zero);
      summed_rate = max(summed_rate, x_rate + y_rate);
      single_rate = max(single_rate, max(x_rate, y_rate));
      for (std::size_t v = 0; v < N; ++v) {
        lowest[v] = min(lowest[v], inside(w[v], lowest[v]));
        highest[v] = max(highest[v], inside(w[v], highest[v]));
      }
    });
    health.see_if_positive(lowest,
                           [](const Batch& values, const Batch& /*outside*/) { return values; });
    statistics.summed_rate = summed_rate;
    statistics.single_rate = single_rate;
    for (std::size_t v = 0; v < N; ++v) {
      CellStatistics::OfVariable& own = statistics.variables[v];
      own.lowest = min(own.lowest, lowest[v]);
      own.highest = max(own.highest, highest[v]);
    }
    if constexpr (!is_one_loop) for_each_batch(n, add_totals);
    for (std::size_t v = 0; v < N; ++v) statistics.variables[v].total = totals[v];
    return health.good();
  }

  const Law& law() const { return law_; }

  const WaveRows& waves() const override { return waves_; }
  const PropagationRows& propagation() const override { return propagation_; }
  const WenoRows& weno() const override { return weno_; }
  const PredictorRows& predictor() const override { return predictor_; }
  const DiffusedRows& diffused() const override { return diffused_; }
  const GasRows* gas() const override { return gas_.get(); }

 private:
  /// The fluxes that resolve a contact stand on Euler's own flux, which a derived law may replace.
  bool keeps_its_waves() const {
    if constexpr (HasContact<Law> && !HasShortcuts<Law>) {
      using Sample = State<Law, double>;
      for (const Sample& w :
           {Sample{1.3, 0.2, -0.4, 0.9}, Sample{1e-3, -7e2, 3e2, 1e3}, Sample{9e2, 3, 5, 1e8}}) {
        for (const Axis axis : {Axis::x, Axis::y}) {
          const Sample own = law_.flux(w, axis);
          const Sample eulers = law_.flux_past(w, axis, 0.0);
          for (std::size_t v = 0; v < N; ++v) {
            if (!(abs(own[v] - eulers[v]) <= 1e-12 * abs(eulers[v]))) return false;
          }
        }
      }
    }
    return true;
  }

  static constexpr std::size_t N = Law::size;
  static_assert(N + max_scalars <= max_variables);
  using States = State<Law, Batch>;

  static State<Law, double> single(const double* values) {
    return State<Law, double>::generate([&](std::size_t v) { return values[v]; });
  }

  /// Watches primitive states for one that is not finite, or not positive where it must be.
  struct Health {
    explicit Health(const Law& law) {
      if constexpr (Law::variables.back().role == Role::liquid_pressure)
        stiffness = law.eos().stiffness();
    }

    double stiffness = 0;
    Batch least = Batch(1.0);
    Batch poison = Batch(0.0);  ///< min and max can drop a NaN; a sum cannot

    template <class Inside>
    void see(const States& w, Inside inside) {
      see_if_finite(w, inside);
      see_if_positive(w, inside);
    }
    template <class Inside>
    void see_if_finite(const States& w, Inside inside) {
      Batch nothing = w[0] * 0.0;
      for (std::size_t v = 1; v < N; ++v) nothing = multiply_add(w[v], Batch(0.0), nothing);
      poison += inside(nothing, Batch(0.0));
    }
    template <class Inside>
    void see_if_positive(const States& w, Inside inside) {
      for (std::size_t v = 0; v < N; ++v) {
        if (Law::variables[v].role == Role::positive) least = min(least, inside(w[v], least));
        if (Law::variables[v].role == Role::liquid_pressure)
          least = min(least, inside(w[v] + stiffness, least));
      }
    }
    bool good() const { return all(least + poison > Batch(0.0)); }
  };

  template <Axis axis, class Flux>
  [[gnu::flatten]] static void flux_row(const Law law, ConstRow left, ConstRow right, Row flux,
                                        int n, ConstRow upcoming) {
    const auto start = [&](int i) {
      return outer_speeds(law, load<N>(left, i), load<N>(right, i), axis);
    };
    pipeline(n, start, [&](int i, const WaveSpeeds<Batch>& outer) {
      prefetch(upcoming, N, i);
      const States below = load<N>(left, i);
      const States above = load<N>(right, i);
      if constexpr (requires { Flux::weights(law, below, above, axis, outer); }) {
        store(flux, i,
              Flux::mix(law, below, above, axis, Flux::weights(law, below, above, axis, outer)));
      } else {
        store(flux, i, Flux{}(law, below, above, axis));
      }
    });
  }

  template <class Flux>
  RowFlux row_flux(const Flux& /*flux*/, Axis axis) const {
    const auto row = axis == Axis::x ? &flux_row<Axis::x, Flux> : &flux_row<Axis::y, Flux>;
    return [row, law = law_](ConstRow left, ConstRow right, Row flux, int n, ConstRow upcoming) {
      row(law, left, right, flux, n, upcoming);
    };
  }

  Law law_;
  WaveRowsOf<Law> waves_;
  PropagationRowsOf<Law> propagation_;
  WenoRowsOf<Law> weno_;
  PredictorRowsOf<Law> predictor_;
  DiffusedRowsOf<Law> diffused_;
  std::shared_ptr<const GasRows> gas_;
};

}  // namespace slipline
