#pragma once

#include <filesystem>
#include <optional>
#include <slipline/axis.hpp>
#include <string>

#include "base/communicator.hpp"

namespace slipline {

/// A hidden file that says which case is running in a folder, and on which ranks, until
/// summary.json can. The destructor removes the file, so a killed run leaves the file behind.
class RunningMark {
 public:
  /// Collective.
  RunningMark(const Communicator& comm, const std::filesystem::path& folder,
              const std::string& resolved_case, PerAxis<int> ranks);
  ~RunningMark();
  RunningMark(const RunningMark&) = delete;
  RunningMark& operator=(const RunningMark&) = delete;

 private:
  std::filesystem::path file_;  ///< on the root
};

/// What summary.json or a RunningMark says of the last run in a folder.
struct RunRecord {
  std::optional<std::string> resolved_case;
  bool finished = false;
};

/// Not collective. A member that cannot be read keeps its default.
RunRecord read_run_record(const std::filesystem::path& folder);

}  // namespace slipline
