#pragma once

#include <filesystem>

namespace slipline {

/// How a run ended.
enum class Status { finished, stopped, failed };

/// What to do about an earlier run in the output folder.
enum class Earlier { refuse, overwrite, resume };

struct RunOptions {
  std::filesystem::path folder;  ///< empty for out/<case name>
  Earlier earlier = Earlier::refuse;
  bool quiet = false;
};

}  // namespace slipline
