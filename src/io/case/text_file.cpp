#include "io/case/text_file.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>

#include "base/error.hpp"

namespace slipline {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_file = std::size_t{16} << 20U;

/// Nothing if the bytes are not valid in `encoding`.
std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter.get(), &in, &in_left, &out, &out_left);
  if (in_left > 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// The wide encoding that a byte-order mark, or the zero bytes of a first ASCII letter, give away.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

/// Quotes the first line that is not UTF-8 as it was read, so that the user can judge the guess.
std::string guess_notice(const std::string& bytes, const std::string& decoded,
                         const std::string& origin, const char* encoding) {
  const Names lines = split(bytes, '\n');
  std::size_t line = 0;
  while (line + 1 < lines.size() && to_utf8(lines[line], "UTF-8")) ++line;
  const std::string read = split(decoded, '\n').at(line);
  return bad_input(
             "{}{}: it is not UTF-8, and was read as {}{}; if that is garbled, save it as UTF-8",
             origin, lines.size() > 1 ? fmt::format(":{}", line + 1) : "", encoding,
             read.size() < 200 ? fmt::format(": {}", trim(read)) : "")
      .what();
}

std::string read_bytes(const std::filesystem::path& path, const std::string& what) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw bad_input("{}: it is a folder", what);
  std::ifstream file(path, std::ios::binary);
  if (!file) throw bad_input("{}: {}", what, std::strerror(errno));
  std::string bytes;
  std::array<char, 65536> block{};
  while (file) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > largest_file) {
      throw bad_input("{}: it is larger than the limit of {}", what, format_bytes(largest_file));
    }
  }
  if (file.bad()) throw io_failure("{}: {}", what, std::strerror(errno));
  return bytes;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& origin, const std::string& what,
                        Names& notices) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  std::optional<std::string> decoded;
  if (const char* encoding = wide_encoding(bytes)) {
    decoded = to_utf8(bytes, encoding);
  } else {
    if (bytes.starts_with(mark)) bytes.erase(0, mark.size());
    // A wrong guess of code page can only show in comments and titles: all else is ASCII.
    decoded = to_utf8(bytes, "UTF-8");
    for (const char* guess : {"WINDOWS-1252", "ISO-8859-1"}) {
      if (decoded) break;
      decoded = to_utf8(bytes, guess);
      if (decoded) notices.push_back(guess_notice(bytes, *decoded, origin, guess));
    }
  }
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw bad_input("{}: it is not a text file", what);
  }
  std::string_view rest = *decoded;
  if (rest.starts_with(mark)) rest.remove_prefix(mark.size());
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // DOS's end-of-file mark
  std::string text;
  for (std::size_t k = 0; k < rest.size(); ++k) {
    if (!rest.substr(k).starts_with("\r\n")) text += rest[k] == '\r' ? '\n' : rest[k];
  }
  return text;
}

std::string read_text_file(const Communicator& comm, const std::filesystem::path& path,
                           const std::string& what, Names& notices) {
  return decode_text(comm.from_root([&] { return read_bytes(path, what); }), path.string(), what,
                     notices);
}

}  // namespace slipline
