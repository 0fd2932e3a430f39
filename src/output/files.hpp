#pragma once

#include <filesystem>
#include <string_view>

namespace slipline {

/// The name under which a file is written until it is whole.
std::filesystem::path partial_name(const std::filesystem::path& file);

/// Gives a finished partial file its real name, in one step.
void publish(const std::filesystem::path& file);

/// Writes a text file that no reader ever sees half-written.
void write_whole(const std::filesystem::path& file, std::string_view text);

}  // namespace slipline
