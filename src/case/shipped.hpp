#pragma once

#include <filesystem>
#include <string>

#include "core/communicator.hpp"
#include "core/text.hpp"

namespace slipline {

/// The folder of the shipped cases, found from the running program so that it can be moved.
std::filesystem::path shipped_cases_folder();

/// Their names, in order.
Names shipped_cases();

/// `name` itself if that is a file, else the shipped case of that name. Collective.
std::filesystem::path find_case(const Communicator& comm, const std::string& name);

}  // namespace slipline
