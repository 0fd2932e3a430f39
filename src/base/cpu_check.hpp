#pragma once

namespace slipline {

/// Ends the process with a message, and not an illegal instruction, on a CPU below the build's.
/// Safe to call before any library is initialised.
void check_cpu();

}  // namespace slipline
