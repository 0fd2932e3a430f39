#pragma once

#include "io/output/observer.hpp"

namespace slipline {

/// Asks all ranks to stop once a program's function says so on this rank.
class StopRequest final : public Observer {
 public:
  explicit StopRequest(std::function<bool()> should_stop) : should_stop_(std::move(should_stop)) {}

  void observe(const Frame& /*frame*/) override {}
  void request(Requests& requests) override {
    if (should_stop_()) requests.stop = true;
  }

 private:
  std::function<bool()> should_stop_;
};

}  // namespace slipline
