#include "output/files.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "core/error.hpp"

namespace slipline {

namespace fs = std::filesystem;

void make_writable_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && access(folder.c_str(), R_OK | W_OK | X_OK) != 0) {
    error.assign(errno, std::generic_category());
  }
  if (!error) return;
  throw io_failure("cannot write to the output folder {}: {}", folder.string(), error.message());
}

fs::path partial_name(const fs::path& file) {
  return file.parent_path() / ("." + file.filename().string() + ".partial");
}

void publish(const fs::path& file) {
  std::error_code error;
  fs::rename(partial_name(file), file, error);
  if (error) throw io_failure("cannot write {}: {}", file.string(), error.message());
}

void write_whole(const fs::path& file, std::string_view text) {
  std::ofstream stream(partial_name(file), std::ios::binary);
  stream << text;
  stream.close();
  if (!stream) {
    const std::string reason = std::strerror(errno);
    std::error_code ignored;
    fs::remove(partial_name(file), ignored);
    throw io_failure("cannot write {}: {}", file.string(), reason);
  }
  publish(file);
}

}  // namespace slipline
