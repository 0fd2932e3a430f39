/// Functions of a batch that are several times faster than the C library's, and within a few units
/// of its last digit. Lanes are independent, so no result depends on the division among ranks.
#pragma once

#include <numbers>
#include <slipline/detail/statistics.hpp>
#include <slipline/limiters/stretch.hpp>
#include <string_view>

namespace slipline {

/// `values`, with `exact(lane)` in the lanes that are not `sound`.
template <class Exact>
Batch mended(const Batch& values, const Mask& sound, Exact exact) {
  if (all(sound)) [[likely]] {
    return values;
  }
  auto lane_values = lanes_of(values);
  const auto is_sound = lanes_of(select(sound, Batch(1.0), Batch(0.0)));
  for (std::size_t k = 0; k < lane_values.size(); ++k) {
    if (is_sound[k] == 0) lane_values[k] = exact(k);
  }
  return load(lane_values.data());
}

/// sin(x + quarters * pi / 2). xsimd chooses how to reduce its argument by the largest lane, so
/// the reduction is done here, with pi / 2 in three parts (Cody and Waite).
template <int quarters>
Batch batch_sine(const Batch& x) {
  constexpr double eighth_turn = 0.25 * std::numbers::pi;
  const Mask small = abs(x) < Batch(1e6);
  const Batch angle = select(small, x, Batch(0.0));
  const Batch turns = xsimd::nearbyint(angle * (2 / std::numbers::pi));
  const Batch rest = ((angle - turns * 0x1.921fb544p+0) - turns * 0x1.0b4611a6p-34) -
                     turns * 0x1.3198a2e037073p-69;
  // Rounding can leave `rest` just past an eighth of a turn. A first-order term bridges the gap.
  const Batch within = clamp(rest, Batch(-eighth_turn), Batch(eighth_turn));
  const auto [sine, cosine] = xsimd::sincos(within);
  const Batch quadrant = (turns + quarters) - 4.0 * floor(0.25 * (turns + quarters));
  const Batch size = select(quadrant == Batch(0.0) || quadrant == Batch(2.0),
                            sine + (rest - within) * cosine, cosine - (rest - within) * sine);
  return mended(select(quadrant < Batch(2.0), size, -size), small, [&](std::size_t k) {
    return quarters == 0 ? std::sin(lanes_of(x)[k]) : std::cos(lanes_of(x)[k]);
  });
}

/// xsimd's exp overflows a little early, so large arguments go to the C library. It also converts
/// its argument to an integer, which is undefined for a huge number or a NaN.
inline Batch batch_exp(const Batch& a) {
  const Mask sound = a < Batch(700.0);
  const Batch bounded = select(sound, max(a, Batch(-800.0)), Batch(0.0));
  return mended(exp(bounded), sound, [&](std::size_t k) { return std::exp(lanes_of(a)[k]); });
}

/// xsimd's tanh calls its exp, so the argument is bounded here too. tanh(30) rounds to 1.
inline Batch batch_tanh(const Batch& a) {
  const Batch bounded = select(abs(a) < Batch(30.0), a, xsimd::copysign(Batch(30.0), a));
  return select(xsimd::isnan(a), a, xsimd::tanh(bounded));
}

inline Batch batch_power(const Batch& base, const Batch& exponent) {
  const Mask plain =
      base > Batch(tiny) && base < Batch(infinity) && abs(exponent) < Batch(infinity);
  return mended(batch_exp(exponent * log(base)), plain,
                [&](std::size_t k) { return std::pow(lanes_of(base)[k], lanes_of(exponent)[k]); });
}

/// base^(halves / 2), by multiplications and at most one square root.
inline Batch batch_power(const Batch& base, int halves) {
  const Batch whole = whole_power(base, std::abs(halves) / 2);
  const Batch power = halves % 2 == 0 ? whole : whole * sqrt(base);
  return halves < 0 ? 1.0 / power : power;
}

using BatchFunction = Batch (*)(const Batch&);

/// The SIMD version of the function `name`, or null if there is none.
inline BatchFunction batch_function(std::string_view name) {
  if (name == "sin") return batch_sine<0>;
  if (name == "cos") return batch_sine<1>;
  if (name == "exp") return batch_exp;
  if (name == "tanh") return batch_tanh;
  if (name != "log") return nullptr;
  return [](const Batch& a) {
    return mended(log(a), a > Batch(tiny) && a < Batch(infinity),
                  [&](std::size_t k) { return std::log(lanes_of(a)[k]); });
  };
}

}  // namespace slipline
