#pragma once

namespace slipline {

/// The keys of `[parallel]` that say how a block is walked. Neither changes a result.
struct SweepOptions {
  bool overlap = false;
  bool skip_still = false;
};

}  // namespace slipline
