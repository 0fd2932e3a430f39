#pragma once

#include <algorithm>
#include <slipline/detail/row.hpp>
#include <slipline/equations/law.hpp>

namespace slipline {

/// What terms, sides and bodies know of a gas, whatever its equation of state. `q` is a row of
/// conserved states and `w` one of primitive states; a pointer is to a single state.
class GasRows {
 public:
  /// The variables of a state. A primitive state has the velocity and the pressure in the same
  /// places. An isothermal gas lacks the last.
  enum : int { mass, x_momentum, y_momentum, energy };
  static int momentum(Axis axis) { return axis == Axis::x ? x_momentum : y_momentum; }

  virtual ~GasRows() = default;

  virtual bool has_energy() const = 0;
  /// As in IdealGas. Both are 0 in an isothermal gas, which conducts no heat.
  virtual double cp() const = 0;
  virtual double cv() const = 0;

  /// Four runs: 1 / rho, u, v and the temperature.
  virtual void viscous_variables(ConstRow q, Row variables, int n) const = 0;
  /// Over the acceleration of gravity, p / rho is the height of an atmosphere.
  virtual void p_over_rho(ConstRow q, double* values, int n) const = 0;
  /// The internal energy of a unit of mass; 0 in an isothermal gas.
  virtual void internal_energy(ConstRow q, double* values, int n) const = 0;
  /// Two runs: the pressure, and the bulk modulus rho c^2.
  virtual void pressure(ConstRow w, Row values, int n) const = 0;

  virtual double pressure(const double* w) const = 0;
  virtual double temperature(const double* w) const = 0;
  virtual double bulk_modulus(const double* w) const = 0;
  /// Sets `rate` to A(w) dw/dx + B(w) dw/dy, which is minus the time derivative of `w`.
  virtual void quasilinear(const double* w, PerAxis<const double*> slopes, double* rate) const = 0;
  /// The change of the conserved state for a small change `dw`.
  virtual void conserved_change(const double* w, const double* dw, double* dq) const = 0;
};

template <class Law>
class GasRowsOf final : public GasRows {
 public:
  explicit GasRowsOf(const Law& law) : law_(law) {}

  bool has_energy() const override { return is_thermal; }
  double cp() const override {
    if constexpr (is_thermal) return law_.eos().cp();
    return 0;
  }
  double cv() const override {
    if constexpr (is_thermal) return law_.eos().cv();
    return 0;
  }

  [[gnu::flatten]] void viscous_variables(ConstRow q, Row variables, int n) const override {
    each_batch(q, n, [variables](const Law& law, const States& state, int i) {
      const Batch volume = 1.0 / state[mass];
      store(variables, i,
            Vector<Batch, 4>{volume, volume * state[x_momentum], volume * state[y_momentum],
                             temperature_of(law, state, volume)});
    });
  }

  [[gnu::flatten]] void p_over_rho(ConstRow q, double* values, int n) const override {
    each_batch(q, n, [values](const Law& law, const States& state, int i) {
      store(values + i, law.p_over_rho(state, 1.0 / state[mass]));
    });
  }

  [[gnu::flatten]] void internal_energy(ConstRow q, double* values, int n) const override {
    if constexpr (is_thermal) {
      each_batch(q, n, [values](const Law& law, const States& state, int i) {
        const Batch volume = 1.0 / state[mass];
        store(values + i, volume * law.internal_energy(state, volume));
      });
    } else {
      std::fill_n(values, n, 0.0);
    }
  }

  [[gnu::flatten]] void pressure(ConstRow w, Row values, int n) const override {
    each_batch(w, n, [values](const Law& law, const States& state, int i) {
      store(values, i, Vector<Batch, 2>{law.pressure(state), law.bulk_modulus(state)});
    });
  }

  double pressure(const double* w) const override { return law_.pressure(single(w)); }
  double temperature(const double* w) const override {
    return temperature_of(law_, law_.conserved(single(w)), 1 / w[mass]);
  }
  double bulk_modulus(const double* w) const override { return law_.bulk_modulus(single(w)); }

  [[gnu::flatten]] void quasilinear(const double* w, PerAxis<const double*> slopes,
                                    double* rate) const override {
    const auto along = [&](Axis axis) {
      return law_.quasilinear(single(w), single(slopes[axis]), axis);
    };
    std::ranges::copy((along(Axis::x) + along(Axis::y)).components, rate);
  }

  void conserved_change(const double* w, const double* dw, double* dq) const override {
    std::ranges::copy(law_.conserved_change(single(w), single(dw)).components, dq);
  }

 private:
  static constexpr bool is_thermal = Law::size > energy;
  using States = State<Law, Batch>;

  static State<Law, double> single(const double* values) {
    return State<Law, double>::generate([&](std::size_t v) { return values[v]; });
  }

  template <class Real>
  static Real temperature_of(const Law& law, const State<Law, Real>& q, const Real& volume) {
    if constexpr (is_thermal) return law.temperature(q, volume);
    return Real(0.0);
  }

  /// SystemOf says why the law is copied.
  template <class Visit>
  void each_batch(ConstRow states, int n, Visit visit) const {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) visit(law, load<Law::size>(states, i), i);
  }

  Law law_;
};

}  // namespace slipline
