#pragma once

#include <slipline/limiters/stretch.hpp>

namespace slipline {

/// Jameson's family of limited averages (Shock capturing algorithms, 2000): q = 1 is minmod and
/// q = 2 van Leer's. Differences below `threshold` count as smooth, which is his soft limiter.
struct LimitedAverage {
  double q;

  /// His R(u, v): 0 where the differences are equal, and 1 where their signs are not.
  template <class Real>
  Real roughness(const Real& u, const Real& v, const Real& threshold) const {
    const Real scale = max(abs(u) + abs(v), threshold);
    const auto flat = scale == Real(0.0);  // on both sides of a jump, so it must count as rough
    return select(flat, Real(1.0),
                  whole_power(abs(u - v) / select(flat, Real(1.0), scale), static_cast<int>(q)));
  }

  /// His L(u, v).
  template <class Real>
  Real operator()(const Real& u, const Real& v, const Real& threshold) const {
    return 0.5 * (1.0 - roughness(u, v, threshold)) * (u + v);
  }
};

}  // namespace slipline
