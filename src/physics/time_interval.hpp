#pragma once

namespace slipline {

/// A stretch of time. It has no length in the stage of a Runge-Kutta method.
struct TimeInterval {
  double from;
  double length = 0;
};

}  // namespace slipline
