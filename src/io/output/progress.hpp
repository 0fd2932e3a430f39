#pragma once

#include "base/profile.hpp"
#include "io/output/observer.hpp"

namespace slipline {

/// The progress line on standard output: redrawn on a terminal, and sparse plain lines in a log.
/// Only one rank should have this observer.
class Progress final : public Observer {
 public:
  Progress(double end, std::int64_t cells);

  void observe(const Frame& frame) override;
  void finish(const Frame& frame) override;

 private:
  struct Mark {
    std::int64_t step;
    double time;
    double seconds;
  };

  void print(const Frame& frame, const Mark& since);

  double end_;
  double cells_;
  bool terminal_;
  Stopwatch watch_;
  std::optional<Mark> first_;
  Mark printed_{};
};

}  // namespace slipline
