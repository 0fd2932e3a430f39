#pragma once

#include <array>
#include <csignal>

namespace slipline {

inline constexpr std::array stop_signals{SIGUSR1, SIGTERM, SIGINT};

/// From now on SIGUSR1, SIGTERM and SIGINT ask for a clean stop. A second SIGINT ends the process.
void catch_stop_signals();

/// Whether this process has received one of the stop_signals.
bool stop_was_signalled();

/// Saves the handlers of the stop_signals, and restores the handlers on destruction.
class KeepStopSignals {
 public:
  KeepStopSignals();
  ~KeepStopSignals();
  KeepStopSignals(const KeepStopSignals&) = delete;
  KeepStopSignals& operator=(const KeepStopSignals&) = delete;

 private:
  std::array<struct sigaction, stop_signals.size()> actions_{};
};

}  // namespace slipline
