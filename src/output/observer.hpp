#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "time/survey.hpp"

namespace slipline {

/// The solution after a step, or at the start.
struct Frame {
  std::int64_t step = 0;
  double time = 0;
  double dt = 0;                ///< of the step that led here
  std::optional<int> snapshot;  ///< its number, if this is an output time
  Survey survey;
  /// Collective: a named field on this rank's cells, row by row.
  std::function<void(std::string_view name, std::span<double> values)> read;
};

/// Sees every Frame of the time loop, on every rank.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void observe(const Frame& frame) = 0;
  /// Asked before each step's reduction. If any rank says so, all stop after that step.
  virtual bool wants_stop() { return false; }
  /// Sees the last good Frame, however the run ended.
  virtual void finish(const Frame& /*frame*/) {}
};

}  // namespace slipline
