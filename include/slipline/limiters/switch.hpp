#pragma once

#include <slipline/limiters/minmod.hpp>
#include <slipline/limiters/van_albada.hpp>

namespace slipline {

/// Limits only where the data are rough (Zeng, section 2.3, remark 1): there it is the clipped van
/// Albada limiter. His test and his unlimited slope are one-sided, and a mirrored problem would
/// not give the mirrored result. So here the one-sided slopes must agree within a factor of
/// 1 + delta either way, and the slope is then the central one, within the TVD bounds.
struct Switch {
  double delta = 0.5;

  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    return select(agree(backward, forward), Minmod{2}(backward, forward),
                  VanAlbadaClipped{}(backward, forward));
  }

  std::array<double, 6> weights(const Stretch& cell) const {
    const auto rough = VanAlbadaClipped{}.weights(cell);
    return {cell.backward(), cell.central(), cell.forward(), rough[0], rough[1], rough[2]};
  }

  template <class Real>
  Real operator()(const Real& backward, const Real& forward, const std::array<Real, 6>& w) const {
    return select(agree(w[0] * backward, w[2] * forward),
                  Minmod{2}(backward, forward, {Real(2.0), w[1], Real(2.0)}),
                  VanAlbadaClipped{}(backward, forward, {w[3], w[4], w[5]}));
  }

 private:
  template <class Real>
  auto agree(const Real& a, const Real& b) const {
    return abs(a - b) <= delta * min(abs(a), abs(b));
  }
};

}  // namespace slipline
