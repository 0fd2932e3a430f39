#pragma once

#include <string>

namespace slipline {

/// The memory that this process shares with others, and cannot exceed without swap or a kill.
struct MemoryLimit {
  double bytes;
  std::string group;  ///< the control group that sets the limit (Slurm's --mem), or empty
};

/// The node's memory, or the tightest limit of a control group that holds this process.
MemoryLimit memory_limit();

}  // namespace slipline
