/// The public headers. slipline.hpp runs cases from another program, and extend.hpp adds a law or a
/// limiter. The folders here hold the pointwise mathematics, in the types of this file.
///
/// A State is the variables at one point if its `Real` is `double`, or at several if that is a SIMD
/// `Batch`, so each formula is written once. A limiter (limiters/) turns differences between cells
/// into slopes, which give a State on each side of a face. A flux (fluxes/) turns the two states
/// into the flux through the face, with the help of a law (equations/). detail/ loops all three
/// over rows.
#pragma once

#include <array>
#include <cstddef>
#include <slipline/simd.hpp>

namespace slipline {

/// A few numbers with component-wise arithmetic.
template <class Real, std::size_t N>
struct Vector {
  std::array<Real, N> components;

  Real& operator[](std::size_t k) { return components[k]; }
  const Real& operator[](std::size_t k) const { return components[k]; }

  /// The vector whose k-th component is `component(k)`.
  template <class Function>
  static Vector generate(Function component) {
    Vector result;
    for (std::size_t k = 0; k < N; ++k) result[k] = component(k);
    return result;
  }

  friend Vector operator+(const Vector& a, const Vector& b) {
    return generate([&](std::size_t k) { return a[k] + b[k]; });
  }
  friend Vector operator-(const Vector& a, const Vector& b) {
    return generate([&](std::size_t k) { return a[k] - b[k]; });
  }
  friend Vector operator*(const Real& factor, const Vector& a) {
    return generate([&](std::size_t k) { return factor * a[k]; });
  }
};

template <class Mask, class Real, std::size_t N>
Vector<Real, N> select(const Mask& condition, const Vector<Real, N>& if_true,
                       const Vector<Real, N>& if_false) {
  return Vector<Real, N>::generate(
      [&](std::size_t k) { return select(condition, if_true[k], if_false[k]); });
}

/// The variables of a conservation law at one point, or at a Batch of points.
template <class Law, class Real>
using State = Vector<Real, Law::size>;

/// The smallest and the largest eigenvalue of a flux Jacobian.
template <class Real>
struct WaveSpeeds {
  Real slowest;
  Real fastest;

  Real largest() const { return max(fastest, -slowest); }
};

/// What a variable is to a wall and to the reconstruction.
enum class Role {
  scalar,
  positive,    ///< must stay above zero, as a density or a pressure does
  x_velocity,  ///< changes sign in a wall normal to x
  y_velocity,
  odd,              ///< changes sign in every wall, as a stream function does
  swirl,            ///< the velocity round an axis of revolution; it changes sign on that axis
  vorticity,        ///< changes sign on that axis too
  liquid_pressure,  ///< must stay above minus the stiffness of the liquid
  volume_fraction,  ///< of a material: it lies between 0 and 1, and is not compressed
  depth,            ///< of water: it weighs the other variables as a density does, but may be zero
  coefficient,  ///< its conserved form is given at each place and has no flux, as a river bed is
};

/// One component of a law's state, in its primitive and its conserved form.
struct Variable {
  const char* primitive;
  const char* conserved;
  Role role = Role::scalar;
  bool is_dependent = false;  ///< a case gives no value for it, since the others fix that

  constexpr bool is_velocity() const {
    return role == Role::x_velocity || role == Role::y_velocity || role == Role::swirl;
  }
};

}  // namespace slipline
