#pragma once

#include <filesystem>
#include <string>

#include "base/communicator.hpp"
#include "base/text.hpp"

namespace slipline {

/// A text file as UTF-8 with LF line ends, read by the root for all ranks. It may have been saved
/// with a byte-order mark, as UTF-16 or UTF-32, in Windows-1252 or Latin-1, or with CR or CRLF.
/// `what` begins an error message. A code page has to be guessed, and that adds to `notices`.
std::string read_text_file(const Communicator& comm, const std::filesystem::path& path,
                           const std::string& what, Names& notices);

/// Decodes as read_text_file does, for bytes at hand from `origin`.
std::string decode_text(std::string bytes, const std::string& origin, const std::string& what,
                        Names& notices);

}  // namespace slipline
