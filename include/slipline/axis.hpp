#pragma once

#include <array>
#include <cstddef>

namespace slipline {

enum class Axis { x, y };

inline constexpr std::array<Axis, 2> both_axes{Axis::x, Axis::y};

constexpr std::size_t index(Axis axis) {
  return axis == Axis::x ? 0 : 1;
}

constexpr Axis other(Axis axis) {
  return axis == Axis::x ? Axis::y : Axis::x;
}

constexpr const char* name(Axis axis) {
  return axis == Axis::x ? "x" : "y";
}

/// One value for each axis.
template <class T>
struct PerAxis {
  T x;
  T y;

  bool operator==(const PerAxis&) const = default;
  constexpr T& operator[](Axis axis) { return axis == Axis::x ? x : y; }
  constexpr const T& operator[](Axis axis) const { return axis == Axis::x ? x : y; }
};

}  // namespace slipline
