/// The arithmetic that pointwise code may use. A formula is a template on `Real`, which is `double`
/// or `Batch`; the overloads here give `double` the vocabulary that xsimd gives `Batch`.
#pragma once

#include <cmath>
#include <limits>
#include <xsimd/xsimd.hpp>

namespace slipline {

#if XSIMD_WITH_AVX512BW
// BW adds nothing for doubles, and xsimd 8's code for it does not compile with GCC's -O0.
using Batch = xsimd::batch<double, xsimd::avx512dq>;
#else
using Batch = xsimd::batch<double>;
#endif

/// Doubles in a Batch.
inline constexpr int lanes = static_cast<int>(Batch::size);

/// Added to a denominator that can only vanish with its numerator. It is absorbed by any normal
/// number of practical size, so it ties no result to the user's units.
inline constexpr double tiny = std::numeric_limits<double>::min();

inline constexpr double infinity = std::numeric_limits<double>::infinity();

using std::abs;
using std::exp;
using std::expm1;
using std::floor;
using std::log;
using std::log1p;
using std::pow;
using std::sqrt;

constexpr double min(double a, double b) {
  return a < b ? a : b;
}

constexpr double max(double a, double b) {
  return a > b ? a : b;
}

constexpr double select(bool condition, double if_true, double if_false) {
  return condition ? if_true : if_false;
}

constexpr double zero_unless(bool condition, double value) {
  return condition ? value : 0;
}

/// As a select against zero, for which GCC would first compare the mask once more.
inline Batch zero_unless(const Batch::batch_bool_type& condition, const Batch& value) {
#if XSIMD_WITH_AVX && !XSIMD_WITH_AVX512F
  return _mm256_and_pd(condition, value);
#else
  return select(condition, value, Batch(0.0));
#endif
}

constexpr bool any(bool condition) {
  return condition;
}

constexpr bool all(bool condition) {
  return condition;
}

template <class Real>
Real square(const Real& a) {
  return a * a;
}

template <class Real>
Real clamp(const Real& a, const Real& lowest, const Real& highest) {
  return min(max(a, lowest), highest);
}

/// a * b + c, with one rounding where the processor can. Never use it for a sum of two products
/// that trade places in the mirrored or the transposed problem: it rounds only one of them.
inline Batch multiply_add(const Batch& a, const Batch& b, const Batch& c) {
#if XSIMD_WITH_AVX512F
  return _mm512_fmadd_pd(a, b, c);  // xsimd 8 multiplies and then adds
#else
  return xsimd::fma(a, b, c);
#endif
}

constexpr double multiply_add(double a, double b, double c) {
  return a * b + c;
}

}  // namespace slipline
