/// Van Leer's limiter, and its three forms for non-uniform grids (Zeng, section 4.1).
#pragma once

#include <slipline/limiters/stretch.hpp>

namespace slipline {

/// The harmonic mean of the two differences, or zero at an extremum.
template <class Real>
Real van_leer(const Real& backward, const Real& forward) {
  const Real product = backward * forward;
  return zero_unless(product > Real(0.0), (product + product) / (backward + forward));
}

/// Zeng's smooth form (4.4).
struct VanLeer {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return van_leer(backward, forward);
  }

  /// The factor that makes it exact for linear data, and the smallest k that keeps that factor
  /// within the TVD bound of 2 (his 4.3).
  std::array<double, 2> weights(const Stretch& cell) const {
    const auto factor = [&](double k) {
      return 1 / (*this)(1 / cell.backward(), 1 / cell.forward(), std::array{1.0, k});
    };
    const auto too_steep = [&](double k) { return factor(k) > 2 * (1 + 1e-12); };
    double k = 1;
    while (too_steep(k) && k < 0x1p50) k *= 2;
    for (auto step = static_cast<long long>(k) / 4; step >= 1; step /= 2) {
      const double smaller = k - static_cast<double>(step);
      if (!too_steep(smaller)) k = smaller;
    }
    return {factor(k), k};
  }

  /// With the differences a and b, and h(k) = a^k + a^(k-1) b + ... + b^k, the slope is the factor
  /// times a b h(k - 1) / h(k).
  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 2>& w) const {
    const Real slope = usual(backward, forward, w);
    if (is_usual(w)) return slope;
    const Real product = backward * forward;
    const Real first = backward + forward;
    const Real second = multiply_add(first, first, -product);
    Real higher = product / first * (second / (second - product));
    if (any(w[1] > Real(3.0)))
      higher = select(w[1] > Real(3.0), of_order(w[1], backward, forward), higher);
    return select(w[1] > Real(2.0) && product > Real(0.0), w[0] * higher, slope);
  }

  /// Nearly all cells of a grid have k = 1 or 2, and few of the rest have more than 3.
  template <class Real>
  static bool is_usual(const std::array<Real, 2>& w) {
    return !any(w[1] > Real(2.0));
  }
  template <class Real>
  static Real usual(const Real& backward, const Real& forward, const std::array<Real, 2>& w) {
    const Real product = backward * forward;
    const Real first = backward + forward;
    const Real is_second = w[1] - 1.0;
    const Real lower = multiply_add(is_second, first, 2.0 - w[1]);
    return zero_unless(product > Real(0.0),
                       w[0] * lower * (product / multiply_add(first, lower, -is_second * product)));
  }

 private:
  /// In powers of the ratio of the differences, which cannot overflow.
  template <class Real>
  static Real of_order(const Real& k, const Real& backward, const Real& forward) {
    const Ordered<Real> d(backward, forward);
    const Real ratio = max(d.ratio, Real(0.0));
    const Real sum = geometric_sum(ratio, k);
    return d.smaller * sum / (1.0 + ratio * sum);
  }

  /// 1 + r + ... + r^(terms - 1), by doubling.
  template <class Real>
  static Real geometric_sum(Real r, Real terms) {
    Real sum(0.0);
    Real block(1.0);
    while (any(terms > Real(0.0))) {
      const Real half = floor(0.5 * terms);
      sum = select(terms > half + half, block + r * sum, sum);
      block = block * (1.0 + r);
      r = r * r;
      terms = half;
    }
    return sum;
  }
};

/// Berger's two forms (Zeng 4.1 and 4.2), which have a kink at linear data. Each has a branch for
/// either side of the kink; they are one formula in the lesser of the one-sided slopes.
template <int form>
struct Berger {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return van_leer(backward, forward);
  }

  std::array<double, 3> weights(const Stretch& cell) const {
    return {cell.backward(), cell.central(), cell.forward()};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 3>& w) const {
    const Ordered<Real> one_sided(w[0] * backward, w[2] * forward);
    const auto monotone = one_sided.ratio > Real(0.0);
    const Real weight = one_sided.of_smaller(w[0], w[2]);
    const Real central = w[1] * (backward + forward);
    // In (0, 1), so that the logarithms are finite.
    const Real share = clamp(select(monotone, one_sided.smaller / central, Real(0.5)), Real(tiny),
                             Real(1 - 0x1p-53));
    if constexpr (form == 1) {
      const Real fade = exp(max(weight / (2.0 - weight) * log(share), Real(-100.0)));
      const Real slope = one_sided.of_smaller(backward, forward) * (2.0 - (2.0 - weight) * fade);
      return select(monotone, slope, Real(0.0));
    } else {
      return select(monotone, -central * expm1(2.0 / weight * log1p(-share)), Real(0.0));
    }
  }
};

}  // namespace slipline
