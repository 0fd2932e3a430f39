#include "base/signals.hpp"

#include <atomic>

namespace slipline {
namespace {

std::atomic<bool> stop_signalled = false;

}  // namespace

void catch_stop_signals() {
  for (const int number : stop_signals) {
    struct sigaction action {};
    action.sa_handler = [](int /*number*/) { stop_signalled = true; };
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a write past a file size limit then fails like any other
}

KeepStopSignals::KeepStopSignals() {
  for (std::size_t k = 0; k < actions_.size(); ++k)
    sigaction(stop_signals[k], nullptr, &actions_[k]);
}

KeepStopSignals::~KeepStopSignals() {
  for (std::size_t k = 0; k < actions_.size(); ++k)
    sigaction(stop_signals[k], &actions_[k], nullptr);
}

bool stop_was_signalled() {
  return stop_signalled;
}

}  // namespace slipline
