/// A seal is 16 bytes after the end of a file, which HDF5 ignores: a mark, and a checksum of every
/// byte before it. It is checked before HDF5 parses anything, since a flipped bit in its metadata
/// can crash the library. The ranks share the reading.
#pragma once

#include <filesystem>
#include <string>

#include "base/communicator.hpp"

namespace slipline {

/// Collective. Appends the seal, and waits until the file is on disk.
void seal(const Communicator& comm, const std::filesystem::path& file);

/// Collective. What is wrong with a sealed file, or nothing.
std::string find_damage(const Communicator& comm, const std::filesystem::path& file);

}  // namespace slipline
