#pragma once

namespace slipline {

/// Ends the process with a message, and not an illegal instruction, on a CPU below the build's.
/// It needs no library to have been initialised.
void check_cpu();

}  // namespace slipline
