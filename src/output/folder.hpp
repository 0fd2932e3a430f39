#pragma once

#include <filesystem>

#include "core/communicator.hpp"

namespace slipline {

/// What to do about an earlier run in the output folder.
enum class Earlier { refuse, overwrite };

/// The output folder of a run, which no other run can take while this lives.
class OutputFolder {
 public:
  /// Collective. Creates the folder if need be, and removes nothing yet.
  OutputFolder(const Communicator& comm, std::filesystem::path path, Earlier earlier);

  const std::filesystem::path& path() const { return path_; }

  /// Collective. Removes the files that a run writes, and no others.
  void clear() const;

 private:
  /// An open descriptor, which holds the lock.
  struct Lock {
    Lock() = default;
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

    int descriptor = -1;
  };

  void claim(Earlier earlier);

  Communicator comm_;
  std::filesystem::path path_;
  Lock lock_;
};

std::string snapshot_name(int number);

}  // namespace slipline
