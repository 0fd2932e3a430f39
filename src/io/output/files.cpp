#include "io/output/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>

#include "base/error.hpp"

namespace slipline {

namespace fs = std::filesystem;

namespace {

/// Writes `text` to the partial file from byte `offset` on, and keeps what is before that.
void write_partial(const fs::path& file, std::size_t offset, std::string_view text) {
  std::ofstream stream(partial_name(file),
                       std::ios::binary | (offset > 0 ? std::ios::in : std::ios::trunc));
  stream.seekp(static_cast<std::streamoff>(offset));
  stream << text;
  stream.close();
  if (stream) return;
  const std::string reason = std::strerror(errno);
  std::error_code ignored;
  fs::remove(partial_name(file), ignored);
  throw io_failure("cannot write {}: {}", file.string(), reason);
}

fs::path spare_name(const fs::path& file) {
  return partial_name(file.string() + ".old");
}

}  // namespace

bool exists_on_root(const Communicator& comm, const fs::path& file) {
  std::error_code ignored;
  return !comm.from_root([&] { return fs::exists(file, ignored) ? "there" : ""; }).empty();
}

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

void sync_to_disk(const fs::path& file) {
  const int descriptor = open(file.c_str(), O_WRONLY | O_CLOEXEC);
  const int error = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
  if (descriptor >= 0) close(descriptor);
  // Some file systems have nothing to wait for, and say so.
  if (error != 0 && error != EINVAL && error != ENOTSUP)
    throw io_failure("{}", std::strerror(error));
}

void publish(const fs::path& file) {
  std::error_code error;
  try {
    sync_to_disk(partial_name(file));
  } catch (const Error& failure) {
    fs::remove(partial_name(file), error);
    throw io_failure("cannot write {}: {}", file.string(), failure.what());
  }
  fs::rename(partial_name(file), file, error);
  if (error) throw io_failure("cannot write {}: {}", file.string(), error.message());
}

void write_whole(const fs::path& file, std::string_view text) {
  write_partial(file, 0, text);
  publish(file);
}

GrowingFile::GrowingFile(fs::path file, std::string opening, std::string ending)
    : file_(std::move(file)), text_(std::move(opening)), ending_(std::move(ending)) {}

GrowingFile::~GrowingFile() {
  std::error_code ignored;
  if (in_file_ > 0) fs::remove(partial_name(file_), ignored);
}

void GrowingFile::append(std::string_view text) {
  text_ += text;
  std::error_code error;
  // The copy is written afresh if it is missing, or if an editor or a backup has touched it.
  const fs::path copy = partial_name(file_);
  if (fs::file_size(copy, error) != in_copy_ + ending_.size() ||
      fs::hard_link_count(copy, error) != 1) {
    fs::remove(copy, error);
    in_copy_ = 0;
  }
  write_partial(file_, in_copy_, text_.substr(in_copy_) + ending_);

  // A hard link keeps the old file as the next copy, on a file system that has hard links.
  if (in_file_ > 0) fs::create_hard_link(file_, spare_name(file_), error);
  publish(file_);
  fs::rename(spare_name(file_), copy, error);
  in_copy_ = std::exchange(in_file_, text_.size());
}

}  // namespace slipline
