#pragma once

#include <string>

namespace slipline {

/// The memory that this process shares with others, and past which it would be killed or swap.
struct MemoryLimit {
  double bytes;
  std::string group;  ///< the control group that sets it, as under Slurm's --mem; else empty
};

/// The node's memory, or the tightest limit of a control group that holds this process.
MemoryLimit memory_limit();

}  // namespace slipline
