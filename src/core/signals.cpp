#include "core/signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace slipline {
namespace {

std::atomic<bool> stop_signalled = false;

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = [](int /*number*/) { stop_signalled = true; };
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a write past a file size limit then fails like any other
}

bool stop_was_signalled() {
  return stop_signalled;
}

}  // namespace slipline
