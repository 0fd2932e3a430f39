#pragma once

#include <slipline/limiters/minmod.hpp>

namespace slipline {

/// Twice the step from a cell's value to its upper or lower face in the kappa scheme, limited by
/// psi(R) = max(0, min(R, beta)) (Praveen 2013, eq. 6).
template <bool limited>
struct KappaSlope {
  double kappa;
  double beta;
  bool upper;

  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return upper ? mix(backward, forward, Real((1 - kappa) / 2))
                 : mix(forward, backward, Real((1 - kappa) / 2));
  }

  /// The one-sided factors, and the share of the difference on the far side of the cell. With
  /// kappa = 1/3 that share gives the parabola through three cell averages on any grid.
  std::array<double, 3> weights(const Stretch& cell) const {
    const double far = (1 - kappa) * (upper ? cell.after : cell.before);
    const double near = (1 + kappa) * 0.5 * (cell.width + (upper ? cell.before : cell.after));
    return {cell.backward(), cell.forward(), far / (far + near)};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 3>& w) const {
    const Real slope = upper ? mix(w[0] * backward, w[1] * forward, w[2])
                             : mix(w[1] * forward, w[0] * backward, w[2]);
    // No face passes its neighbour's value; on a uniform grid the bound on beta sees to that.
    return limited ? minmod(slope, 2.0 * (upper ? forward : backward)) : slope;
  }

 private:
  template <class Real>
  Real mix(const Real& far, const Real& near, const Real& share) const {
    if constexpr (!limited) return share * far + (1.0 - share) * near;
    return share * minmod(far, beta * near) + (1.0 - share) * minmod(near, beta * far);
  }
};

}  // namespace slipline
