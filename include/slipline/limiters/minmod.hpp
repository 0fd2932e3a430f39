#pragma once

#include <slipline/limiters/stretch.hpp>

namespace slipline {

/// Whichever is nearer zero if the signs agree, else zero (Lu and Tadmor 2024, eq. 3b).
template <class Real>
Real minmod(const Real& a, const Real& b) {
  return max(min(a, b), min(max(a, b), Real(0.0)));
}

/// The same of three numbers, of which the first two are in order.
template <class Real>
Real minmod(const Real& lesser, const Real& greater, const Real& third) {
  return max(min(lesser, third), min(max(greater, third), Real(0.0)));
}

/// The minmod family (Lu and Tadmor 2024, eq. 7), for 1 <= theta <= 2. On a non-uniform grid
/// theta moves the one-sided bounds from those of Zeng's minmod to those of his MC (Table 4.1), so
/// every member is TVD and exact for linear data.
struct Minmod {
  double theta = 1;

  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return theta * minmod(min(backward, forward), max(backward, forward),
                          (0.5 / theta) * (backward + forward));
  }

  std::array<double, 3> weights(const Stretch& cell) const {
    const auto bound = [&](double exact) { return exact + (theta - 1) * (2 - exact); };
    return {bound(cell.backward()), cell.central(), bound(cell.forward())};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 3>& w) const {
    const Real behind = w[0] * backward;
    const Real ahead = w[2] * forward;
    return minmod(min(behind, ahead), max(behind, ahead), w[1] * (backward + forward));
  }
};

}  // namespace slipline
