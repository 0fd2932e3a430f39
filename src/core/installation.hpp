/// The files that come with Slipline. They are found from where its code was loaded, so a build or
/// an installation can be moved.
#pragma once

#include <filesystem>

#include "core/text.hpp"

namespace slipline {

/// share/slipline/<kind>.
std::filesystem::path shipped_folder(std::string_view kind);

/// The names of the files there with this extension, without it, in order.
Names shipped_names(std::string_view kind, std::string_view extension);

/// Where the Catalyst module is, if it was built.
std::filesystem::path catalyst_module();

}  // namespace slipline
