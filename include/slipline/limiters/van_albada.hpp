#pragma once

#include <slipline/limiters/stretch.hpp>

namespace slipline {

/// The van Albada limiter. Lu and Tadmor's keeps a slope at extrema; Zeng's, the clipped one, is
/// zero there.
template <bool clipped>
struct BasicVanAlbada {
  /// Lu and Tadmor 2024, eq. 22.
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    Real product = backward * forward;
    if constexpr (clipped) product = max(product, Real(0.0));
    return product / (square(backward) + square(forward) + tiny) * (backward + forward);
  }

  /// A/B, 1/B and k - 2, with k the smallest exponent >= 2 that meets Zeng's economical TVD rule
  /// (remark after 4.6), which comes to k >= width / narrower neighbour.
  std::array<double, 3> weights(const Stretch& cell) const {
    const double rounding = 1 - 1e-12;
    const double k = std::ceil(rounding * cell.width / min(cell.before, cell.after));
    return {1 / cell.backward(), 1 / cell.forward(), max(k, 2) - 2};
  }

  /// Zeng's (4.6) where the differences agree in sign. At an extremum odd k has a pole, so k = 2.
  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 3>& w) const {
    const Real quadratic = usual(backward, forward, w);
    if (is_usual(w)) return quadratic;

    const Ordered<Real> d(backward, forward);
    const Real power = d.ratio * whole_power(d.ratio, w[2]);
    const Real slope = d.smaller * (1.0 + power) /
                       (d.of_smaller(w[0], w[1]) + d.of_larger(w[0], w[1]) * (power * d.ratio));
    return select(d.ratio > Real(0.0) && w[2] > Real(0.0), slope, quadratic);
  }

  /// A grid that is at all smooth has k = 2 throughout, which needs only one division.
  template <class Real>
  static bool is_usual(const std::array<Real, 3>& w) {
    return !any(w[2] > Real(0.0));
  }
  template <class Real>
  static Real usual(const Real& backward, const Real& forward, const std::array<Real, 3>& w) {
    Real product = backward * forward;
    if constexpr (clipped) product = max(product, Real(0.0));
    return product / (w[1] * square(backward) + w[0] * square(forward) + tiny) *
           (backward + forward);
  }
};

/// Either of them with the bias of Lu and Tadmor's eq. 8, which is this blend: the central slope
/// takes over where the differences are below `epsilon`.
template <class Limiter>
struct Biased {
  double epsilon;

  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return blend(backward, forward, Limiter{}(backward, forward), 0.5 * (backward + forward));
  }

  std::array<double, 4> weights(const Stretch& cell) const {
    const auto own = Limiter{}.weights(cell);
    return {own[0], own[1], own[2], cell.central()};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 4>& w) const {
    return blend(backward, forward, Limiter{}(backward, forward, {w[0], w[1], w[2]}),
                 w[3] * (backward + forward));
  }

 private:
  template <class Real>
  Real blend(const Real& a, const Real& b, const Real& limited, const Real& central) const {
    const double bias = 2 * square(epsilon);
    return limited + bias / (square(a) + square(b) + (bias + tiny)) * (central - limited);
  }
};

using VanAlbada = BasicVanAlbada<false>;
using VanAlbadaClipped = BasicVanAlbada<true>;

}  // namespace slipline
