#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/communicator.hpp"

namespace slipline {

/// Collective. Whether the root sees the file, so that all ranks agree.
bool exists_on_root(const Communicator& comm, const std::filesystem::path& file);

/// Creates the folder and any missing parents. Throws an Error unless the folder is writable.
void make_writable_folder(const std::filesystem::path& folder);

/// The name under which a file is written until it is whole.
std::filesystem::path partial_name(const std::filesystem::path& file);

/// Waits until what this node wrote to a file is on the disk. Throws an Error with the bare reason.
void sync_to_disk(const std::filesystem::path& file);

/// Gives a finished partial file its real name, in one step, once it is on the disk. Otherwise a
/// crash of the node could leave an empty file under that name.
void publish(const std::filesystem::path& file);

/// Writes a text file that no reader ever sees half-written.
void write_whole(const std::filesystem::path& file, std::string_view text);

/// A text file that grows before a fixed ending, and is whole at every moment. Each change is made
/// to a hidden copy, which is then swapped with the file, so every byte is written only twice.
class GrowingFile {
 public:
  GrowingFile(std::filesystem::path file, std::string opening, std::string ending);
  ~GrowingFile();
  GrowingFile(const GrowingFile&) = delete;
  GrowingFile& operator=(const GrowingFile&) = delete;

  void append(std::string_view text);

 private:
  std::filesystem::path file_;
  std::string text_;  ///< without the ending
  std::string ending_;
  std::size_t in_file_ = 0;  ///< the bytes of `text_` that the visible file holds
  std::size_t in_copy_ = 0;  ///< the bytes of `text_` that the hidden copy holds
};

}  // namespace slipline
