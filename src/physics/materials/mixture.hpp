/// Several materials, by the five-equation model (Allaire, Clerc and Kokh 2002). They share one
/// velocity and one pressure. Besides the Euler equations for the whole, each further material has
///
///   d(alpha rho)/dt + div(alpha rho u) = 0,    d alpha/dt + div(alpha u) = alpha div u,
///
/// where alpha is its volume fraction. A cell is then a stiffened gas whose energy is linear in the
/// fractions, so a linear scheme keeps a uniform pressure and velocity uniform across an interface.
///
/// The number of materials is known only at run time, so the row functions are written here and not
/// made by SystemOf. They give the first four variables to the EulerEquations of each batch.
#pragma once

#include <slipline/equations/euler.hpp>
#include <slipline/equations/stiffened_gas.hpp>

#include "physics/materials/gases.hpp"

namespace slipline {

class Mixture {
 public:
  /// What a material has of some quantities, for a unit of its volume or of its mass.
  struct Constants {
    double per_pressure;  ///< as in StiffenedGas::with_energy, as is the next
    double unloaded;
    double stiffness;
    double cv;
    double cp;
  };

  explicit Mixture(const std::vector<Material>& materials);

  /// As GasRows::materials.
  int count() const { return count_; }
  int size() const { return GasRows::fraction(count_); }

  /// Calls `body` with a copy, for the reason that SystemOf gives. If the caller is flattened, it
  /// is compiled apart for two materials, with no loops over them.
  template <class Body>
  void unrolled(Body body) const {
    Mixture copy = *this;
    if (count_ != 1) return body(copy);
    copy.count_ = 1;
    body(copy);
  }

  /// What a further material has more than the first.
  double excess(int material, double Constants::*quantity) const {
    return excesses_[static_cast<std::size_t>(material)].*quantity;
  }

  /// The mean by volume. Here and below, `state(v)` gives a variable, as a double or a Batch.
  template <class Variables>
  auto by_volume(double Constants::*quantity, Variables state) const {
    auto mean = first_.*quantity + excess(0, quantity) * state(GasRows::fraction(0));
    for (int k = 1; k < count_; ++k) mean += excess(k, quantity) * state(GasRows::fraction(k));
    return mean;
  }

  /// The sum over the mass in a unit of volume.
  template <class Variables>
  auto by_mass(double Constants::*quantity, Variables state) const {
    auto sum = first_.*quantity * state(GasRows::mass);
    for (int k = 0; k < count_; ++k) sum += excess(k, quantity) * state(GasRows::partial_mass(k));
    return sum;
  }

  template <class Variables>
  auto eos(Variables state) const {
    return StiffenedGas<decltype(state(0))>::with_energy(by_volume(&Constants::per_pressure, state),
                                                         by_volume(&Constants::unloaded, state));
  }

  template <class Variables>
  auto law(Variables state) const {
    return EulerEquations<decltype(eos(state))>(eos(state));
  }

  /// By how much the internal energy rises at the pressure p, if the fractions rise by `change(v)`.
  template <class Real, class Variables>
  Real energy_of_change(const Real& p, Variables change) const {
    Real sum(0.0);
    for (int k = 0; k < count_; ++k)
      sum += (excess(k, &Constants::per_pressure) * p + excess(k, &Constants::unloaded)) *
             change(GasRows::fraction(k));
    return sum;
  }

 private:
  int count_;
  Constants first_;
  std::array<Constants, max_gases> excesses_{};
};

/// The variables of the batch at i, and of a single state.
inline auto batch_at(ConstRow states, int i) {
  return [states, i](int v) { return load(states[v] + i); };
}
inline auto values_of(const double* state) {
  return [state](int v) { return state[v]; };
}

/// The first four of them.
template <class Variables>
auto gas_in(Variables state) {
  return Vector<decltype(state(0)), Euler::size>::generate(
      [&](std::size_t v) { return state(static_cast<int>(v)); });
}

/// Below this, a volume fraction is a mere trace that no scheme tries to keep sharp.
inline constexpr double trace_fraction = 1e-10;

/// The lanes in which a batch of primitive states on a face has a density and a sound speed. A
/// profile may leave a face too little of a liquid to hold its tension.
inline Mask is_sound_face(const GasRows& gas, ConstRow face) {
  Batch pressure = load(face[GasRows::energy]);
  if (any(pressure <= Batch(0.0))) {
    std::array<double, lanes> stiffness{};
    gas.stiffness(face, stiffness.data(), lanes);
    pressure += 0.9 * load(stiffness.data());
  }
  return min(pressure, load(face[GasRows::mass])) > Batch(0.0);
}

// The parts of the System of a mixture.
std::unique_ptr<GasRows> make_mixture_gas(const std::vector<Material>& materials);
std::unique_ptr<WaveRows> make_mixture_waves(const Mixture& mixture);
std::unique_ptr<PredictorRows> make_mixture_predictor(const Mixture& mixture, const GasRows& gas);
/// As System::interface_fluxes.
PerAxis<InterfaceFlux> mixture_fluxes(const Mixture& mixture, std::string_view name);

}  // namespace slipline
