#pragma once

#include <filesystem>
#include <string>

namespace slipline {

/// Keeps a second run out of a folder, from any node, by a record lock on a regular file, which
/// NFS and Lustre share between nodes; a lock on the folder itself would be local to one. The
/// system drops the lock when the process ends, so a file that a killed run left is no obstacle.
class FolderLock {
 public:
  /// Throws an Error if another run holds the folder.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// Why the folder could not be locked, as on a file system with no locks, or nothing.
  const std::string& obstacle() const { return obstacle_; }

 private:
  std::filesystem::path file_;
  int descriptor_ = -1;
  std::string obstacle_;
};

}  // namespace slipline
