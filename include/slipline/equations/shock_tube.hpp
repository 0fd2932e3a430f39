/// The exact Riemann solver of an ideal gas, vacuum included (Toro, Riemann Solvers and Numerical
/// Methods for Fluid Dynamics, chapter 4).
#pragma once

#include <slipline/simd.hpp>

namespace slipline {

template <class Real>
class ShockTube {
 public:
  /// Density, velocity along the tube, and pressure.
  struct Gas {
    Real rho;
    Real u;
    Real p;
  };

  struct Sample {
    Gas gas;
    decltype(Real() < Real()) left_of_contact;
  };

  ShockTube(double gamma, const Gas& left, const Gas& right)
      : gamma_(gamma), left_(side(left)), right_(side({right.rho, -right.u, right.p})) {
    find_star_pressure();
  }

  /// The solution at x/t = `speed`.
  Sample at(const Real& speed) const {
    // The two differ only across a vacuum, where each side ends at its own front.
    const Real left_edge = left_.u - wave(left_, star_).change;
    const Real right_edge = wave(right_, star_).change - right_.u;
    const Real contact = 0.5 * (left_edge + right_edge);
    const auto left = speed <= contact;
    const Side side{{select(left, left_.rho, right_.rho), select(left, left_.u, right_.u),
                     select(left, left_.p, right_.p)},
                    select(left, left_.c, right_.c)};
    const Real sign = select(left, Real(1.0), Real(-1.0));
    const Real edge = select(star_ > Real(0.0), contact, select(left, left_edge, right_edge));
    const Gas gas = sample(side, sign * edge, sign * speed);
    return {{gas.rho, sign * gas.u, gas.p}, left};
  }

 private:
  /// The right side is held as its mirror image, so that one formula serves both.
  struct Side : Gas {
    Real c;
  };

  /// The drop in velocity through the wave that takes a side to pressure p, and its derivative.
  struct Wave {
    Real change;
    Real slope;
  };

  Side side(const Gas& gas) const { return {gas, sqrt(gamma_ * gas.p / gas.rho)}; }
  double exponent() const { return (gamma_ - 1) / (2 * gamma_); }

  static Real power(const Real& base, double exponent) {
    return select(base > Real(0.0), pow(max(base, Real(tiny)), Real(exponent)), Real(0.0));
  }

  Wave wave(const Side& s, const Real& p) const {
    const Real loading = (gamma_ + 1) * p + (gamma_ - 1) * s.p;
    const Real per_mass_flux = sqrt(2.0 / (s.rho * loading));
    const Real cooling = power(p / s.p, exponent());  // the ratio of sound speeds
    const auto shock = p > s.p;
    return {select(shock, (p - s.p) * per_mass_flux, 2 / (gamma_ - 1) * s.c * (cooling - 1.0)),
            select(shock, per_mass_flux * (1.0 - 0.5 * (gamma_ + 1) * (p - s.p) / loading),
                   s.c * cooling / (gamma_ * p))};
  }

  /// Two rarefactions have a closed form. Otherwise the root lies above the lesser pressure, and
  /// from there Newton's method climbs the concave curve without overshoot.
  void find_star_pressure() {
    const Real least = min(left_.p, right_.p);
    const Real closing = left_.u + right_.u;
    const Real cooling = (left_.c + right_.c + 0.5 * (gamma_ - 1) * closing) /
                         (left_.c * power(least / left_.p, exponent()) +
                          right_.c * power(least / right_.p, exponent()));
    star_ = least * power(min(cooling, Real(1.0)), 1 / exponent());
    auto climbing = cooling > Real(1.0);
    for (int iteration = 0; iteration < 100 && any(climbing); ++iteration) {
      const Wave left = wave(left_, star_);
      const Wave right = wave(right_, star_);
      const Real step = (closing - (left.change + right.change)) / (left.slope + right.slope);
      star_ = select(climbing, star_ + step, star_);
      climbing = climbing && step > 1e-8 * star_;  // what remains is the square of that
    }
  }

  /// Left of the contact, which moves at `edge`.
  Gas sample(const Side& s, const Real& edge, const Real& speed) const {
    const Real ratio = star_ / s.p;
    const Real shock = s.u - s.c * sqrt((1 - exponent()) * ratio + exponent());
    const Real compression =
        ((gamma_ + 1) * ratio + (gamma_ - 1)) / ((gamma_ - 1) * ratio + (gamma_ + 1));

    const Real tail = power(ratio, exponent());
    const Real fan = (2.0 + (gamma_ - 1) * (s.u - speed) / s.c) / (gamma_ + 1);
    const Real cooling = min(max(fan, tail), Real(1.0));
    const Real thinning = power(cooling, 2 / (gamma_ - 1));

    const auto shocked = star_ > s.p;
    const auto ahead = select(shocked, shock, s.u - s.c) > speed;
    const auto inside_fan = !shocked && fan > tail;
    return {s.rho * select(ahead, Real(1.0), select(shocked, compression, thinning)),
            select(ahead, s.u, select(inside_fan, speed + s.c * cooling, edge)),
            select(ahead, s.p, select(inside_fan, s.p * thinning * square(cooling), star_))};
  }

  double gamma_;
  Side left_;
  Side right_;
  Real star_;  ///< the pressure at the contact; zero if a vacuum opens
};

}  // namespace slipline
