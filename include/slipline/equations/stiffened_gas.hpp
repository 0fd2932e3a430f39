#pragma once

#include <slipline/equations/shock_tube.hpp>

namespace slipline {

/// The equation of state p = (gamma - 1) rho e - gamma p_inf of a liquid with the stiffness p_inf
/// (Harlow and Amsden 1971). It is an ideal gas whose pressure is p + p_inf = rho R T, so p itself
/// may fall to -p_inf. IdealGas says what the functions mean.
///
/// `Number` is a Batch where each cell has its own mixture of such materials.
template <class Number = double>
class StiffenedGas {
 public:
  static constexpr bool holds_tension = true;

  explicit StiffenedGas(double gamma = 1.4, double gas_constant = 1, double stiffness = 0)
      : StiffenedGas(with_energy(1 / (gamma - 1), gamma * stiffness / (gamma - 1))) {
    per_cv_ = (gamma - 1) / gas_constant;
  }

  /// The gas in which rho e = `per_pressure` p + `unloaded`. Materials at one pressure mix to such
  /// a gas, and both numbers are then means by volume (Allaire, Clerc and Kokh 2002).
  static StiffenedGas with_energy(const Number& per_pressure, const Number& unloaded) {
    return {per_pressure, unloaded, 1.0 / per_pressure, Number(1.0)};
  }

  Number stiffness() const { return unloaded_ / (per_pressure_ + 1.0); }

  template <class Real>
  Real pressure(const Real& /*rho*/, const Real& energy) const {
    return grueneisen_ * (energy - unloaded_);
  }

  template <class Real>
  Real energy(const Real& /*rho*/, const Real& p) const {
    return per_pressure_ * p + unloaded_;
  }

  template <class Real>
  Real bulk_modulus(const Real& rho, const Real& p) const {
    return grueneisen_ * (energy(rho, p) + p);
  }

  /// c^2, with one division and no use of `grueneisen`.
  template <class Real>
  Real squared_sound_speed(const Real& rho, const Real& p) const {
    return (energy(rho, p) + p) / (per_pressure_ * rho);
  }

  template <class Real>
  Number grueneisen(const Real& /*rho*/, const Real& /*p*/) const {
    return grueneisen_;
  }

  template <class Real>
  Real temperature(const Real& volume, const Real& energy) const {
    return per_cv_ * volume * (energy - stiffness());
  }

  Number cp() const { return (grueneisen_ + 1.0) / per_cv_; }
  Number cv() const { return 1.0 / per_cv_; }

  /// That of an ideal gas, in p + p_inf.
  template <class Real>
  struct StiffShockTube {
    ShockTube<Real> ideal;
    double stiffness;

    typename ShockTube<Real>::Sample at(const Real& speed) const {
      auto sample = ideal.at(speed);
      sample.gas.p -= stiffness;
      return sample;
    }
  };

  template <class Real>
  StiffShockTube<Real> shock_tube(const typename ShockTube<Real>::Gas& left,
                                  const typename ShockTube<Real>::Gas& right) const {
    return {{grueneisen_ + 1,
             {left.rho, left.u, left.p + stiffness()},
             {right.rho, right.u, right.p + stiffness()}},
            stiffness()};
  }

 private:
  StiffenedGas(const Number& per_pressure, const Number& unloaded, const Number& grueneisen,
               const Number& per_cv)
      : per_pressure_(per_pressure),
        unloaded_(unloaded),
        grueneisen_(grueneisen),
        per_cv_(per_cv) {}

  Number per_pressure_;
  Number unloaded_;
  Number grueneisen_;
  Number per_cv_;
};

}  // namespace slipline
