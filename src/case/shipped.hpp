#pragma once

#include <filesystem>
#include <string>

#include "core/communicator.hpp"

namespace slipline {

/// `name` itself if that is a file, else the shipped case of that name. Collective.
std::filesystem::path find_case(const Communicator& comm, const std::string& name);

}  // namespace slipline
