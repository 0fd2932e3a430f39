/// Slopes that do not depend on the smoothness of the data.
#pragma once

#include <slipline/limiters/stretch.hpp>

namespace slipline {

/// No slope: every scheme falls to its first-order form.
struct ZeroSlope {
  template <class Real>
  Real operator()(const Real& /*backward*/, const Real& /*forward*/) const {
    return Real(0.0);
  }

  std::array<double, 0> weights(const Stretch& /*cell*/) const { return {}; }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward,
                  const std::array<Real, 0>& /*weights*/) const {
    return (*this)(backward, forward);
  }
};

/// The central slope, not limited.
struct CentralSlope {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return 0.5 * (backward + forward);
  }

  std::array<double, 1> weights(const Stretch& cell) const { return {cell.central()}; }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 1>& w) const {
    return w[0] * (backward + forward);
  }
};

}  // namespace slipline
