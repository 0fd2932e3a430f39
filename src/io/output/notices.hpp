#pragma once

#include "io/output/observer.hpp"

namespace slipline {

/// Prints each notice of the run as it comes.
class NoticePrinter final : public Observer {
 public:
  explicit NoticePrinter(const Communicator& comm) : comm_(comm) {}

  void observe(const Frame& frame) override {
    if (printed_ == std::ssize(frame.notices)) return;
    comm_.notify({frame.notices.begin() + printed_, frame.notices.end()});
    printed_ = std::ssize(frame.notices);
  }
  void finish(const Frame& frame) override { observe(frame); }

 private:
  Communicator comm_;
  std::ptrdiff_t printed_ = 0;
};

}  // namespace slipline
