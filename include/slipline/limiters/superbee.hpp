#pragma once

#include <slipline/limiters/minmod.hpp>

namespace slipline {

/// Roe's superbee, the upper edge of the second-order TVD region (Zeng, Tables 2.1 and 4.1).
struct Superbee {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return (*this)(backward, forward, {Real(1.0), Real(1.0)});
  }

  std::array<double, 2> weights(const Stretch& cell) const {
    return {cell.backward(), cell.forward()};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 2>& w) const {
    const Real one = minmod(2.0 * backward, w[1] * forward);
    const Real other = minmod(w[0] * backward, 2.0 * forward);
    return select(abs(one) > abs(other), one, other);
  }
};

}  // namespace slipline
