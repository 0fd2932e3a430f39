#pragma once

#include <filesystem>
#include <string_view>

namespace slipline {

/// Creates the folder and those above it if need be. Throws an Error if it cannot be written to.
void make_writable_folder(const std::filesystem::path& folder);

/// The name under which a file is written until it is whole.
std::filesystem::path partial_name(const std::filesystem::path& file);

/// Gives a finished partial file its real name, in one step.
void publish(const std::filesystem::path& file);

/// Writes a text file that no reader ever sees half-written.
void write_whole(const std::filesystem::path& file, std::string_view text);

}  // namespace slipline
