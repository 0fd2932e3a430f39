#pragma once

#include <cmath>
#include <numbers>

namespace slipline {

/// The k-th of some shares in [0, 1) that are spread evenly, and keep time with no period.
inline double golden_share(int k) {
  return std::fmod(k * std::numbers::phi, 1.0);
}

}  // namespace slipline
