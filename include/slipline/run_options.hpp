#pragma once

#include <filesystem>
#include <functional>

namespace slipline {

/// How a run ended.
enum class Status { finished, stopped, failed };

/// What to do about an earlier run in the output folder.
enum class Earlier { refuse, overwrite, resume };

struct RunOptions {
  std::filesystem::path folder;  ///< empty for out/<case name>
  Earlier earlier = Earlier::refuse;
  bool quiet = false;
  /// Asked in every step, and must not throw. If it is true on any rank, the run stops after that
  /// step, as it does on a signal.
  std::function<bool()> should_stop{};
};

}  // namespace slipline
