#pragma once

#include <filesystem>
#include <string>

#include "base/communicator.hpp"

namespace slipline {

/// `name` itself if that is a file, else the shipped case of that name. Collective.
std::filesystem::path find_case(const Communicator& comm, const std::string& name);

/// Copies the shipped case `name` to `file`, which must be new; if that is empty, to <name>.toml.
/// Returns the copy. Collective.
std::filesystem::path copy_shipped_case(const Communicator& comm, const std::string& name,
                                        const std::filesystem::path& file);

}  // namespace slipline
