/// A checksummed file ends in a trailer of 16 bytes, which HDF5 ignores: a mark, and a checksum of
/// all earlier bytes. The checksum is verified before HDF5 parses anything, since a flipped bit in
/// the metadata can crash the library. The ranks share the reading.
#pragma once

#include <filesystem>
#include <string>

#include "base/communicator.hpp"

namespace slipline {

/// Collective. Appends the trailer to a finished file.
void append_checksum(const Communicator& comm, const std::filesystem::path& file);

/// Collective. What is wrong with a checksummed file, or nothing.
std::string find_damage(const Communicator& comm, const std::filesystem::path& file);

}  // namespace slipline
