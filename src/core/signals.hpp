#pragma once

namespace slipline {

/// From now on SIGUSR1, SIGTERM and SIGINT ask for a clean stop. A second SIGINT ends the process.
void catch_stop_signals();

/// Whether this process has had one of them.
bool stop_was_signalled();

}  // namespace slipline
