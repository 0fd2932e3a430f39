/// The files that come with Slipline. They are found from where its code was loaded, so a build or
/// an installation can be moved.
#pragma once

#include <filesystem>

#include "base/text.hpp"

namespace slipline {

/// share/slipline/<kind>.
std::filesystem::path shipped_folder(std::string_view kind);

/// The sorted stems of the files in shipped_folder(kind) that have this extension.
Names shipped_names(std::string_view kind, std::string_view extension);

/// The module that is linked to ParaView. The file exists only if the build found one.
std::filesystem::path paraview_module();

/// The value of an environment variable, or nothing if it is not set.
std::string environment(const char* variable);

}  // namespace slipline
