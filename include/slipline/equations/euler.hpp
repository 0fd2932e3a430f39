#pragma once

#include <concepts>
#include <slipline/axis.hpp>
#include <slipline/equations/ideal_gas.hpp>
#include <slipline/state.hpp>

namespace slipline {

/// An equation of state whose pressure may fall below zero, to minus its `stiffness()`.
template <class Eos>
concept HoldsTension = Eos::holds_tension;

/// An equation of state whose temperature is set anew after each stage, so that its energy is only
/// a store for the pressure.
template <class Eos>
concept HasGivenTemperature = Eos::has_given_temperature;

/// The last variable of a gas.
template <class Eos>
inline constexpr Variable pressure_variable{
    "p", HasGivenTemperature<Eos> ? "" : "energy",
    HoldsTension<Eos> ? Role::liquid_pressure : Role::positive, HasGivenTemperature<Eos>};

/// The Euler equations of a gas with the equation of state `Eos`, such as IdealGas. `w` is a
/// primitive state (rho, u, v, p) and `q` a conserved one. Every formula treats u and v alike, so a
/// transposed problem gives the transposed bits.
template <class Eos>
class EulerEquations {
 public:
  static constexpr std::size_t size = 4;
  static constexpr std::array<Variable, size> variables{{{"rho", "mass", Role::positive},
                                                         {"u", "momentum_x", Role::x_velocity},
                                                         {"v", "momentum_y", Role::y_velocity},
                                                         pressure_variable<Eos>}};
  static constexpr std::size_t rho = 0;
  static constexpr std::size_t p = 3;
  static constexpr std::size_t energy = 3;
  static constexpr std::size_t normal(Axis axis) { return 1 + index(axis); }
  static constexpr std::size_t tangential(Axis axis) { return normal(other(axis)); }

  template <class Real>
  using Gas = Vector<Real, size>;

  static constexpr bool has_contact = true;  ///< see HllcFlux
  using ShortcutsOf = EulerEquations;        ///< see HasShortcuts
  using GasOf = EulerEquations;              ///< see IsGas

  explicit EulerEquations(const Eos& eos = {}) : eos_(eos) {}

  template <class Real>
  Gas<Real> conserved(const Gas<Real>& w) const {
    const Real mx = w[rho] * w[1];
    const Real my = w[rho] * w[2];
    return {w[rho], mx, my, eos_.energy(w[rho], w[p]) + 0.5 * (mx * w[1] + my * w[2])};
  }

  template <class Real>
  Gas<Real> primitive(const Gas<Real>& q) const {
    const Real volume = 1.0 / q[rho];
    const Real u = q[1] * volume;
    const Real v = q[2] * volume;
    return {q[rho], u, v, eos_.pressure(q[rho], q[energy] - 0.5 * (q[1] * u + q[2] * v))};
  }

  template <class Real>
  Gas<Real> flux(const Gas<Real>& w, Axis axis) const {
    const Gas<Real> q = conserved(w);
    const std::size_t n = normal(axis);
    const std::size_t t = tangential(axis);
    Gas<Real> f;
    f[rho] = q[n];
    f[n] = q[n] * w[n] + w[p];
    f[t] = q[t] * w[n];
    f[energy] = (q[energy] + w[p]) * w[n];
    return f;
  }

  /// The flux less `speed` times the conserved state: what crosses a face that moves at that speed.
  template <class Real>
  Gas<Real> flux_past(const Gas<Real>& w, Axis axis, const Real& speed) const {
    const std::size_t n = normal(axis);
    const std::size_t t = tangential(axis);
    const Real relative = w[n] - speed;
    Gas<Real> f;
    f[rho] = w[rho] * relative;
    f[n] = multiply_add(f[rho], w[n], w[p]);
    f[t] = f[rho] * w[t];
    const Real enthalpy_flux =
        is_ideal ? w[p] * multiply_add(eos_.energy(w[rho], Real(1.0)), relative, w[n])
                 : multiply_add(eos_.energy(w[rho], w[p]), relative, w[p] * w[n]);
    f[energy] = multiply_add(0.5 * f[rho], multiply_add(w[n], w[n], square(w[t])), enthalpy_flux);
    return f;
  }

  template <class Real>
  Real sound_speed(const Gas<Real>& w) const {
    return sqrt(bulk_modulus(w) / w[rho]);
  }

  template <class Real>
  WaveSpeeds<Real> speeds(const Gas<Real>& w, Axis axis) const {
    const Real c = sound_speed(w);
    return {w[normal(axis)] - c, w[normal(axis)] + c};
  }

  /// What artificial diffusion acts on: total enthalpy in the place of energy, so that a steady
  /// flow keeps it constant (Jameson 2000).
  template <class Real>
  Gas<Real> diffused(const Gas<Real>& w) const {
    Gas<Real> q = conserved(w);
    q[energy] += w[p];
    return q;
  }

  /// A(w) dw, where the equations are w_t + A(w) w_x = 0.
  template <class Real>
  Gas<Real> quasilinear(const Gas<Real>& w, const Gas<Real>& dw, Axis axis) const {
    const std::size_t n = normal(axis);
    Gas<Real> result = w[n] * dw;
    result[rho] += w[rho] * dw[n];
    result[n] += (1.0 / w[rho]) * dw[p];
    result[p] += bulk_modulus(w) * dw[n];
    if constexpr (HasGivenTemperature<Eos>) result[p] = w[p] / w[rho] * result[rho];
    return result;
  }

  /// The speeds of the waves of to_waves.
  template <class Real>
  Gas<Real> eigenvalues(const Gas<Real>& w, Axis axis) const {
    const WaveSpeeds<Real> sound = speeds(w, axis);
    return {sound.slowest, w[normal(axis)], w[normal(axis)], sound.fastest};
  }

  /// The change of conserved state for a small change `dw` about `w`.
  template <class Real>
  Gas<Real> conserved_change(const Gas<Real>& w, const Gas<Real>& dw) const {
    const Real internal =
        is_ideal ? eos_.energy(w[rho], dw[p])
                 : (dw[p] - pressure_by_density(w) * dw[rho]) / eos_.grueneisen(w[rho], w[p]);
    return {dw[rho], w[1] * dw[rho] + w[rho] * dw[1], w[2] * dw[rho] + w[rho] * dw[2],
            internal + kinetic(w) * dw[rho] + w[rho] * (w[1] * dw[1] + w[2] * dw[2])};
  }

  /// The inverse of conserved_change.
  template <class Real>
  Gas<Real> primitive_change(const Gas<Real>& w, const Gas<Real>& dq) const {
    const Real volume = 1.0 / w[rho];
    Real dp = eos_.grueneisen(w[rho], w[p]) *
              (multiply_add(kinetic(w), dq[rho], dq[energy]) - (w[1] * dq[1] + w[2] * dq[2]));
    if (!is_ideal) dp += pressure_by_density(w) * dq[rho];
    return {dq[rho], volume * multiply_add(-w[1], dq[rho], dq[1]),
            volume * multiply_add(-w[2], dq[rho], dq[2]), dp};
  }

  /// The state about which the waves of right - left add up to the jumps of q and of the flux:
  /// exactly where the pressure is linear in the energy alone, and else to second order.
  template <class Real>
  Gas<Real> roe_average(const Gas<Real>& left, const Gas<Real>& right) const {
    const Real left_root = sqrt(left[rho]);
    const Real right_root = sqrt(right[rho]);
    const Real per_sum = 1.0 / (left_root + right_root);
    const Real a = left_root * per_sum;
    const Real b = right_root * per_sum;
    const Real density = left_root * right_root;
    const Real pressure = b * left[p] + a * right[p];
    // The mean of the enthalpy, in a form in which nothing cancels.
    const auto grueneisen = eos_.grueneisen(density, pressure);
    const Real mixing = grueneisen / (grueneisen + 1.0) * (a * b) * kinetic(right - left);
    return {density, a * left[1] + b * right[1], a * left[2] + b * right[2],
            pressure + density * mixing};
  }

  /// The exact solution of a Riemann problem at x/t = `speed`.
  template <class Real>
  requires requires { &Eos::template shock_tube<Real>; }
  Gas<Real> riemann(const Gas<Real>& left, const Gas<Real>& right, Axis axis,
                    const Real& speed) const {
    const std::size_t n = normal(axis);
    const auto [gas, left_of_contact] =
        eos_.template shock_tube<Real>({left[rho], left[n], left[p]},
                                       {right[rho], right[n], right[p]})
            .at(speed);
    Gas<Real> w = select(left_of_contact, left, right);
    w[rho] = gas.rho;
    w[n] = gas.u;
    w[p] = gas.p;
    return w;
  }

  /// The waves about one state: left-running sound, entropy, shear, right-running sound. The sound
  /// waves are measured by their pressure change.
  template <class Real>
  struct Waves {
    Real impedance;   ///< rho c
    Real admittance;  ///< 1 / (rho c)
    Real compliance;  ///< 1 / c^2

    /// The strengths of the waves in a small change `dw`.
    Gas<Real> split(const Gas<Real>& dw, Axis axis) const {
      const Real half = 0.5 * dw[p];
      const Real push = (0.5 * impedance) * dw[normal(axis)];
      return {half - push, multiply_add(-compliance, dw[p], dw[rho]), dw[tangential(axis)],
              half + push};
    }

    /// The inverse of split.
    Gas<Real> join(const Gas<Real>& waves, Axis axis) const {
      Gas<Real> dw;
      dw[p] = waves[0] + waves[3];
      dw[rho] = multiply_add(compliance, dw[p], waves[1]);
      dw[normal(axis)] = admittance * (waves[3] - waves[0]);
      dw[tangential(axis)] = waves[2];
      return dw;
    }
  };

  template <class Real>
  Waves<Real> waves_about(const Gas<Real>& w) const {
    const Real impedance = sqrt(bulk_modulus(w) * w[rho]);
    const Real admittance = 1.0 / impedance;
    return {impedance, admittance, square(w[rho] * admittance)};
  }

  /// The same waves in a change of the conserved state, in as few operations as possible. With G
  /// for Grueneisen's parameter, they are (dp -/+ rho c du) / G, drho - dp / c^2, and rho dv.
  template <class Real>
  struct ConservedWaves {
    Real along;  ///< the velocity
    Real across;
    Real
        base;  ///< the kinetic energy of a unit of mass, less what the density alone adds to dp / G
    Real speed;       ///< c / G
    Real compliance;  ///< G / c^2

    Gas<Real> split(const Gas<Real>& dq, Axis axis) const {
      const Real push = multiply_add(-along, dq[rho], dq[normal(axis)]);
      const Real shear = multiply_add(-across, dq[rho], dq[tangential(axis)]);
      const Real heat = multiply_add(
          -along, push, multiply_add(-across, shear, multiply_add(-base, dq[rho], dq[energy])));
      return {multiply_add(-speed, push, heat), multiply_add(-compliance, heat, dq[rho]), shear,
              multiply_add(speed, push, heat)};
    }

    Gas<Real> join(const Gas<Real>& waves, Axis axis) const {
      const Real heat = 0.5 * (waves[0] + waves[3]);
      const Real push = 0.5 * (waves[3] - waves[0]) / speed;
      Gas<Real> dq;
      dq[rho] = multiply_add(compliance, heat, waves[1]);
      dq[normal(axis)] = multiply_add(along, dq[rho], push);
      dq[tangential(axis)] = multiply_add(across, dq[rho], waves[2]);
      dq[energy] = multiply_add(along, push,
                                multiply_add(across, waves[2], multiply_add(base, dq[rho], heat)));
      return dq;
    }
  };

  template <class Real>
  ConservedWaves<Real> conserved_waves_about(const Gas<Real>& w, Axis axis) const {
    const auto grueneisen = eos_.grueneisen(w[rho], w[p]);
    const Real squared = bulk_modulus(w) / w[rho];
    const Real base = is_ideal ? kinetic(w) : kinetic(w) - pressure_by_density(w) / grueneisen;
    return {w[normal(axis)], w[tangential(axis)], base, sqrt(squared) * (1.0 / grueneisen),
            grueneisen / squared};
  }

  template <class Real>
  Gas<Real> to_waves(const Gas<Real>& w, const Gas<Real>& dw, Axis axis) const {
    return waves_about(w).split(dw, axis);
  }

  template <class Real>
  Gas<Real> from_waves(const Gas<Real>& w, const Gas<Real>& waves, Axis axis) const {
    return waves_about(w).join(waves, axis);
  }

  // What GasRows needs. `volume` is 1 / rho.

  template <class Real>
  Real pressure(const Gas<Real>& w) const {
    return w[p];
  }

  template <class Real>
  Real bulk_modulus(const Gas<Real>& w) const {
    return eos_.bulk_modulus(w[rho], w[p]);
  }

  /// The internal energy of a unit of volume.
  template <class Real>
  Real internal_energy(const Gas<Real>& q, const Real& volume) const {
    return q[energy] - 0.5 * volume * (square(q[1]) + square(q[2]));
  }

  template <class Real>
  Real p_over_rho(const Gas<Real>& q, const Real& volume) const {
    const Real internal = internal_energy(q, volume);
    return is_ideal ? eos_.pressure(q[rho], volume) * internal
                    : eos_.pressure(q[rho], internal) * volume;
  }

  template <class Real>
  Real temperature(const Gas<Real>& q, const Real& volume) const {
    return eos_.temperature(volume, internal_energy(q, volume));
  }

  const Eos& eos() const { return eos_; }

 private:
  /// The pressure of an ideal gas is a multiple of its energy, which shortens some formulas.
  static constexpr bool is_ideal = std::same_as<Eos, IdealGas>;

  /// The derivative of the pressure by the density at constant energy: c^2, less Grueneisen's
  /// parameter times the enthalpy.
  template <class Real>
  Real pressure_by_density(const Gas<Real>& w) const {
    return (bulk_modulus(w) - eos_.grueneisen(w[rho], w[p]) * (eos_.energy(w[rho], w[p]) + w[p])) /
           w[rho];
  }

  /// Per unit mass.
  template <class Real>
  static Real kinetic(const Gas<Real>& w) {
    return 0.5 * (square(w[1]) + square(w[2]));
  }

  Eos eos_;
};

using Euler = EulerEquations<IdealGas>;

}  // namespace slipline
