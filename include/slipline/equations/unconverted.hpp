#pragma once

#include <slipline/axis.hpp>
#include <slipline/state.hpp>

namespace slipline {

/// The base of a law whose primitive variables are its conserved ones, and that limits each
/// variable as a wave of its own. Such a law adds only `size`, `variables`, `flux` and `speeds`.
/// Euler documents what the functions here mean.
struct Unconverted {
  template <class Values>
  Values conserved(const Values& w) const {
    return w;
  }

  template <class Values>
  Values primitive(const Values& q) const {
    return q;
  }

  template <class Values>
  Values diffused(const Values& w) const {
    return w;
  }

  template <class Values>
  Values conserved_change(const Values& /*w*/, const Values& dw) const {
    return dw;
  }

  template <class Values>
  Values primitive_change(const Values& /*w*/, const Values& dq) const {
    return dq;
  }

  template <class Values>
  Values to_waves(const Values& /*w*/, const Values& dw, Axis /*axis*/) const {
    return dw;
  }

  template <class Values>
  Values from_waves(const Values& /*w*/, const Values& waves, Axis /*axis*/) const {
    return waves;
  }

  /// Roe's average wherever the flux is quadratic.
  template <class Real, std::size_t N>
  Vector<Real, N> roe_average(const Vector<Real, N>& left, const Vector<Real, N>& right) const {
    return Real(0.5) * (left + right);
  }
};

}  // namespace slipline
