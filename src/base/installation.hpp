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

/// In-situ scripts run through ParaView's own libraries, or through libcatalyst (Catalyst 2).
enum class InsituApi { paraview, libcatalyst };

/// The path of the module for an in-situ API. The file exists only if the module was built.
std::filesystem::path insitu_module(InsituApi api);

}  // namespace slipline
