/// The slope limiters, as formulas at a point; LimiterOf loops one over rows. A limiter turns the
/// two differences u[i] - u[i-1] (`backward`) and u[i+1] - u[i] (`forward`) into the change of u
/// across cell i, from which a method finds the values on the cell's faces. minmod.hpp is a short
/// example. A limiter is a struct that has
///
///   operator()(backward, forward)           the textbook form, for a uniform grid;
///   weights(Stretch)                        what it needs to know of one cell of any other grid;
///   operator()(backward, forward, weights)  Zeng's enhanced form (arXiv:1301.0967, section 4).
#pragma once

#include <array>
#include <slipline/simd.hpp>

namespace slipline {

/// The widths of a cell and of its two neighbours.
struct Stretch {
  double before;
  double width;
  double after;

  /// Each factor turns a difference of linear data into its change across the cell. In Zeng's
  /// notation (3.20) they are B/A, B and B/(A+1); this form is the same from left and right.
  double backward() const { return 2 * width / (before + width); }
  double forward() const { return 2 * width / (width + after); }
  double central() const { return width / (width + 0.5 * (before + after)); }
};

/// base^exponent for a whole exponent >= 0, which may differ between lanes. A lane's result does
/// not depend on the other lanes.
template <class Real>
Real whole_power(Real base, Real exponent) {
  Real power(1.0);
  while (any(exponent > Real(0.0))) {
    const Real half = floor(0.5 * exponent);
    power = select(exponent > half + half, power * base, power);
    base = base * base;
    exponent = half;
  }
  return power;
}

/// base^exponent for one exponent in all lanes, with the same bits as the general whole_power.
template <class Real>
Real whole_power(Real base, int exponent) {
  Real power = exponent % 2 == 1 ? base : Real(1.0);
  for (exponent /= 2; exponent > 0; exponent /= 2) {
    base = base * base;
    if (exponent % 2 == 1) power = power * base;
  }
  return power;
}

/// Two differences ordered by magnitude. Formulas in powers of their ratio cannot overflow.
template <class Real>
struct Ordered {
  Ordered(const Real& backward, const Real& forward)
      : backward_is_smaller(abs(backward) < abs(forward)),
        smaller(select(backward_is_smaller, backward, forward)),
        larger(select(backward_is_smaller, forward, backward)),
        ratio(smaller / select(larger == Real(0.0), Real(1.0), larger)) {}

  /// Of two values that go with the backward and the forward difference, the smaller one's.
  Real of_smaller(const Real& backward, const Real& forward) const {
    return select(backward_is_smaller, backward, forward);
  }
  Real of_larger(const Real& backward, const Real& forward) const {
    return of_smaller(forward, backward);
  }

  decltype(Real() < Real()) backward_is_smaller;
  Real smaller;
  Real larger;
  Real ratio;  ///< in [-1, 1], and negative at an extremum
};

}  // namespace slipline
