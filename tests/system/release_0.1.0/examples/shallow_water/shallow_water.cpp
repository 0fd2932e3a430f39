// The whole slipline program, with the shallow-water equations and one more limiter.
#include <cstdio>
#include <slipline/extend.hpp>

namespace {

using slipline::Axis;
using slipline::Role;

/// Depth h and discharges hu and hv, over a flat bed.
struct ShallowWater : slipline::Unconverted {
  static constexpr std::size_t size = 3;
  static constexpr std::array<slipline::Variable, size> variables{{
      {"h", "volume", Role::positive},
      {"hu", "discharge_x", Role::x_velocity},
      {"hv", "discharge_y", Role::y_velocity},
  }};
  double g = 9.81;

  template <class Real>
  slipline::Vector<Real, size> flux(const slipline::Vector<Real, size>& q, Axis axis) const {
    const std::size_t normal = 1 + index(axis);
    auto f = (q[normal] / q[0]) * q;
    f[normal] += 0.5 * g * q[0] * q[0];
    return f;
  }

  template <class Real>
  slipline::WaveSpeeds<Real> speeds(const slipline::Vector<Real, size>& q, Axis axis) const {
    using slipline::sqrt;
    const Real u = q[1 + index(axis)] / q[0];
    const Real c = sqrt(g * q[0]);
    return {u - c, u + c};
  }
};

/// phi = 1.5 (r^2 + r) / (r^2 + r + 1), and 0 at an extremum.
struct Ospre {
  template <class Real>
  Real operator()(const Real& backward, const Real& forward) const {
    using slipline::max;
    const Real product = max(backward * forward, Real(0.0));
    return 1.5 * product * (backward + forward) /
           (backward * backward + product + forward * forward + slipline::tiny);
  }
};

}  // namespace

int main(int argc, char** argv) try {
  slipline::register_law("shallow_water", "shallow water over a flat bed", ShallowWater{});
  slipline::register_limiter("ospre", "smooth, and steeper than van Albada's", Ospre{});
  return slipline::main(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
