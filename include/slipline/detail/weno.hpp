/// Jiang and Shu's fifth-order WENO interpolation (J. Comput. Phys. 126, 1996), pointwise. The
/// multipliers bound its speed, so it is written with as few products as possible.
#pragma once

#include <slipline/state.hpp>

namespace slipline {

/// Five values around the face between the third and the fourth, from the upwind side on.
using WenoValues = Vector<Batch, 5>;

/// The far, the middle and the near stencil of WenoValues.
struct WenoStencils {
  /// Jiang and Shu's epsilon of 1e-6 is taken relative to the mean square of the values plus a
  /// background, so that it depends on no units. `background` is five times that background, and
  /// above zero.
  WenoStencils(const WenoValues& values, const Batch& background) {
    const auto& [a, b, c, d, e] = values.components;
    const Batch squares = multiply_add(
        a, a,
        multiply_add(b, b, multiply_add(c, c, multiply_add(d, d, multiply_add(e, e, background)))));
    const Batch epsilon = (4 * 1e-6 / 5) * squares;
    // Four times epsilon + beta, where beta = 13/12 second_difference^2 + 1/4 slope^2.
    const auto roughness = [&](const Batch& second_difference, const Batch& slope) {
      return multiply_add(slope, slope,
                          multiply_add(13.0 / 3 * second_difference, second_difference, epsilon));
    };
    const Batch behind = c - b;
    const Batch ahead = d - c;
    const Batch far_bend = behind - (b - a);
    const Batch middle_bend = ahead - behind;
    const Batch near_bend = (e - d) - ahead;
    const Batch middle = roughness(middle_bend, behind + ahead);
    far_smoothness = middle / roughness(far_bend, multiply_add(Batch(2.0), behind, far_bend));
    near_smoothness = middle / roughness(near_bend, multiply_add(Batch(-2.0), ahead, near_bend));
    middle_value = multiply_add(Batch(6.0), c, multiply_add(Batch(2.0), ahead, behind));
    far_change = far_bend - middle_bend;
    near_change = middle_bend - near_bend;
  }

  /// Six times the value at the face. The weights are 1, 6 and 3 times the squared smoothness.
  Batch value() const {
    const Batch far = square(far_smoothness);
    const Batch near = 3.0 * square(near_smoothness);
    return middle_value +
           multiply_add(far + far, far_change, near * near_change) / (far + near + 6.0);
  }

  Batch far_smoothness;  ///< relative to the middle stencil's
  Batch near_smoothness;
  Batch middle_value;  ///< at the face, times 6
  Batch far_change;    ///< from middle_value to the far stencil's value, times 3
  Batch near_change;   ///< to the near one's, times 6
};

}  // namespace slipline
