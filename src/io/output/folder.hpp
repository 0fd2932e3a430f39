#pragma once

#include <filesystem>
#include <optional>
#include <slipline/run_options.hpp>
#include <vector>

#include "base/communicator.hpp"
#include "io/output/folder_lock.hpp"

namespace slipline {

/// The output folder of a run, which no other run can take while this object exists.
class OutputFolder {
 public:
  /// Collective. Creates the folder if need be, and removes nothing yet.
  OutputFolder(const Communicator& comm, std::filesystem::path path, Earlier earlier);

  const std::filesystem::path& path() const { return path_; }

  /// Not collective. The folder's finished output files.
  std::vector<std::filesystem::path> output() const;

  /// Collective. Removes the files that a run writes, and no others.
  void clear() const;
  /// Collective. Removes what a run wrote after the checkpoint of `step`, which knows of `outputs`
  /// output times. Later checkpoints are damaged ones, and are set aside.
  void clear_after(std::int64_t step, std::int64_t outputs) const;

  /// Collective. The folder's checkpoints, the newest first.
  std::vector<std::filesystem::path> checkpoints() const;
  void keep_newest_checkpoints(std::size_t count) const;
  /// Whether clear() would remove this file.
  bool owns(const std::filesystem::path& file) const;

 private:
  void claim(Earlier earlier);

  Communicator comm_;
  std::filesystem::path path_;
  std::optional<FolderLock> lock_;  ///< on the root
};

std::string snapshot_name(std::int64_t number);
std::string checkpoint_name(std::int64_t step);

}  // namespace slipline
