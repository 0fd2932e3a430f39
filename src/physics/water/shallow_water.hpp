/// The shallow-water equations over a bed z, at a point:
///
///   h_t + div(h u) = 0,    (h u)_t + div(h u u) + grad(g h^2 / 2) = -g h grad z - friction.
///
/// The conserved state is h, h u, h v and z. The primitive one has the surface eta = h + z in the
/// place of z, so that any limiter leaves a lake flat. ShallowFlow is the method that goes with it.
#pragma once

#include <slipline/detail/row.hpp>
#include <slipline/fluxes/central.hpp>

#include "expr/cell_formula.hpp"

namespace slipline {

struct ShallowWater {
  static constexpr std::size_t size = 4;
  /// The places in a state.
  enum : int { depth, x_velocity, y_velocity, surface, bed = surface };
  static constexpr int velocity(Axis axis) { return axis == Axis::x ? x_velocity : y_velocity; }
  static constexpr std::array<Variable, size> variables{{{"h", "volume", Role::depth},
                                                         {"u", "momentum_x", Role::x_velocity},
                                                         {"v", "momentum_y", Role::y_velocity},
                                                         {"eta", "bed", Role::coefficient, true}}};

  /// Water that is less deep lies still.
  static constexpr double dry = 1e-10;
  /// The conserved depth has this much more, so that any quantity may be divided by it.
  static constexpr double film = 1e-100;

  template <class Real>
  static Vector<Real, size> primitive(const Vector<Real, size>& q) {
    const Real h = q[depth] - film;
    const Real per_depth = zero_unless(h > Real(dry), 1.0 / q[depth]);
    return {h, q[x_velocity] * per_depth, q[y_velocity] * per_depth, h + q[bed]};
  }

  template <class Real>
  static Vector<Real, size> conserved(const Vector<Real, size>& w) {
    return {w[depth] + film, w[depth] * w[x_velocity], w[depth] * w[y_velocity],
            w[surface] - w[depth]};
  }

  /// What crosses a face, and the step that the bed takes there.
  struct Crossing {
    Vector<Batch, size> flux;
    /// The force of that step on the water of each side, along the axis and over g / 2.
    std::array<Batch, 2> push;
  };

  /// The bed at a face is the higher of its two sides', but no higher than either surface (Chen and
  /// Noelle 2017). KnpFlux joins the water above that, and carries the other velocity upwind.
  Crossing cross(const Vector<Batch, size>& left, const Vector<Batch, size>& right,
                 Axis axis) const {
    const int normal = velocity(axis);
    const int tangent = velocity(other(axis));
    const Batch sill = min(max(left[surface] - left[depth], right[surface] - right[depth]),
                           min(left[surface], right[surface]));
    struct Column {
      Batch h, u, c, push;
    };
    const auto side = [&](const Vector<Batch, size>& w) {
      const Batch above = min(w[surface] - sill, w[depth]);
      const Mask is_wet = above > Batch(0.25 * dry);
      const Batch h = zero_unless(is_wet, above);
      return Column{h, zero_unless(is_wet, w[normal]), sqrt(g * h),
                    (w[depth] + h) * ((w[surface] - sill) - w[depth])};
    };
    const Column l = side(left);
    const Column r = side(right);
    const auto fan = KnpFlux::fan_of<Batch>({min(l.u - l.c, r.u - r.c), max(l.u + l.c, r.u + r.c)});
    const Batch from_left = fan.forward * fan.per_width;
    const Batch from_right = fan.backward * fan.per_width;
    const Batch past_left = l.h * (l.u - fan.backward);
    const Batch past_right = r.h * (r.u - fan.forward);
    Crossing result{{}, {l.push, -r.push}};
    const Batch mass = result.flux[depth] = from_left * past_left - from_right * past_right;
    result.flux[normal] = from_left * (past_left * l.u + 0.5 * g * square(l.h)) -
                          from_right * (past_right * r.u + 0.5 * g * square(r.h));
    result.flux[tangent] = mass * select(mass > Batch(0.0), left[tangent], right[tangent]);
    result.flux[bed] = Batch(0.0);
    return result;
  }

  /// The depth at which a discharge, for a unit of width, is just as fast as its waves.
  double critical_depth(double discharge) const { return std::cbrt(square(discharge) / g); }
  /// The depth behind a standing jump in a stream of the depth h (Belanger's equation).
  double conjugate_depth(double h, double u) const {
    return 0.5 * (sqrt(h * (h + 8 * square(u) / g)) - h);
  }

  double g = 0;
};

/// What a case says of its water.
struct WaterOptions {
  ShallowWater law;
  CellFormula manning;  ///< empty without friction
};

}  // namespace slipline
