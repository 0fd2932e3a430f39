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

  /// Each further material has two variables after those: its share of the volume, and its mass in
  /// a unit of volume. Both are the same in a conserved and in a primitive state.
  static int fraction(int material) { return energy + 1 + 2 * material; }
  static int partial_mass(int material) { return fraction(material) + 1; }

  virtual ~GasRows() = default;

  /// Besides the first, which fills the rest of the volume.
  virtual int materials() const { return 0; }
  int size() const { return has_energy() ? fraction(materials()) : energy; }

  virtual bool has_energy() const = 0;
  virtual bool conducts_heat() const = 0;
  /// As in IdealGas; both are 0 if the gas has no energy. Several materials have the cp of the
  /// first, and the greatest ratio of the two.
  virtual double cp() const = 0;
  virtual double cv() const = 0;
  /// Sets `values` to the cp of each cell over cp(), for a gas of several materials.
  virtual void relative_cp(ConstRow /*q*/, double* /*values*/, int /*n*/) const {}
  virtual double relative_cp(const double* /*state*/) const { return 1; }

  /// The bulk modulus is gamma (p + stiffness), and the pressure must stay above -stiffness. A
  /// state may be conserved or primitive.
  virtual double gamma(const double* state) const = 0;
  virtual double stiffness(const double* state) const = 0;
  virtual void stiffness(ConstRow states, double* values, int n) const = 0;
  /// Whether the stiffness can be above 0.
  virtual bool is_stiff() const = 0;
  /// One material, with no stiffness.
  bool is_plain() const { return materials() == 0 && !is_stiff(); }

  /// Shares the density of `w` among its materials, so that all have one temperature.
  virtual void share_mass(double* /*w*/) const {}

  /// Multiplies the density of `w` by `factor`, and keeps the share of each material in it.
  void compress(double* w, double factor) const {
    w[mass] *= factor;
    for (int k = 0; k < materials(); ++k) w[partial_mass(k)] *= factor;
  }

  /// Four runs: 1 / rho, u, v and the temperature.
  virtual void viscous_variables(ConstRow q, Row variables, int n) const = 0;
  /// (p + stiffness) / rho. Over the acceleration of gravity, it is the height of an atmosphere.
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
  explicit GasRowsOf(const Law& law) : law_(law) {
    if constexpr (is_thermal) {
      gamma_ = cp() / cv();
      stiffness_ = law.bulk_modulus(State<Law, double>{1, 0, 0, 0}) / gamma_;
    }
  }

  bool has_energy() const override { return is_thermal; }
  bool conducts_heat() const override { return is_thermal && !Law::variables.back().is_dependent; }

  double gamma(const double* /*state*/) const override { return gamma_; }
  double stiffness(const double* /*state*/) const override { return stiffness_; }
  void stiffness(ConstRow /*states*/, double* values, int n) const override {
    std::fill_n(values, round_up(n, lanes), stiffness_);
  }
  bool is_stiff() const override { return stiffness_ != 0; }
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
    each_batch(q, n, [values, stiffness = stiffness_](const Law& law, const States& state, int i) {
      const Batch volume = 1.0 / state[mass];
      store(values + i, multiply_add(Batch(stiffness), volume, law.p_over_rho(state, volume)));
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
  double gamma_ = 1;
  double stiffness_ = 0;
};

}  // namespace slipline
