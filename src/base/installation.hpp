/// The files that come with Slipline. They are found from where its code was loaded, so a build or
/// an installation can be moved.
#pragma once

#include <filesystem>

#include "base/text.hpp"

namespace slipline {

/// share/slipline/<kind>.
std::filesystem::path shipped_folder(std::string_view kind);

/// The names of the files there with this extension, without it, in order.
Names shipped_names(std::string_view kind, std::string_view extension);

/// In-situ scripts run through ParaView's own libraries, or through libcatalyst (Catalyst 2).
enum class InsituApi { paraview, libcatalyst };

/// Where the module for one of them is, if it was built.
std::filesystem::path insitu_module(InsituApi api);

}  // namespace slipline
