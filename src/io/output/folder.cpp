#include "io/output/folder.hpp"

#include <algorithm>
#include <map>
#include <regex>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"
#include "io/output/average_file.hpp"
#include "io/output/files.hpp"

namespace slipline {
namespace {

namespace fs = std::filesystem;

// Exactly the names that a run gives: snapshot_1.h5 is the user's.
const std::string snapshot_files = R"(snapshot_\d{5}\.h5)";
const std::string checkpoint_files = R"(checkpoint_\d{10}\.h5)";
const std::string whole_files =
    snapshot_files + "|" + checkpoint_files +
    R"((\.damaged)?|solution\.xmf|surfaces\.xmf|history\.csv|summary\.json)";
const std::string partial_files =
    R"(\.running\.json|\.()" + whole_files +
    R"(|average\.h5|(solution|surfaces)\.xmf\.old|\.running\.json)\.partial)";
const std::string extracted_files =
    R"((density|schlieren|vorticity|fields-.+)_\d{6,}\.png|grid_\d{6,}(\.pvtr|_\d+\.vtr)?)";

bool matches(const fs::path& file, const std::string& pattern) {
  static std::map<std::string, std::regex> compiled;
  return std::regex_match(file.filename().string(),
                          compiled.try_emplace(pattern, pattern).first->second);
}

/// In the order of their names.
std::vector<fs::path> files_in(const fs::path& folder, const std::string& pattern) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (matches(entry.path(), pattern)) files.push_back(entry.path());
  }
  if (error) throw io_failure("cannot read the folder {}: {}", folder.string(), error.message());
  std::ranges::sort(files);
  return files;
}

/// Of catalyst/, only what the shipped scripts write is known to be a run's. The pieces of a data
/// set come before the folder that holds them.
std::vector<fs::path> extracts_in(const fs::path& folder) {
  const auto entries = [](const fs::path& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored) ? files_in(path, extracted_files)
                                           : std::vector<fs::path>{};
  };
  std::vector<fs::path> extracts;
  for (const fs::path& entry : entries(folder)) {
    for (const fs::path& piece : entries(entry)) extracts.push_back(piece);
    extracts.push_back(entry);
  }
  return extracts;
}

void remove_file(const fs::path& file) {
  std::error_code error;
  fs::remove(file, error);
  if (error) throw io_failure("cannot remove {}: {}", file.string(), error.message());
}

}  // namespace

std::string snapshot_name(std::int64_t number) {
  return fmt::format("snapshot_{:05}.h5", number);
}

std::string checkpoint_name(std::int64_t step) {
  return fmt::format("checkpoint_{:010}.h5", step);
}

OutputFolder::OutputFolder(const Communicator& comm, fs::path path, Earlier earlier)
    : comm_(comm), path_(std::move(path)) {
  comm.on_root([&] { claim(earlier); });
}

void OutputFolder::claim(Earlier earlier) {
  make_writable_folder(path_);
  lock_.emplace(path_);
  if (earlier == Earlier::refuse && !output().empty()) {
    throw bad_input(
        "the output folder {} holds an earlier run; give --resume to continue it, --overwrite to "
        "replace it, or another folder with -o",
        path_.string());
  }
  if (lock_->obstacle().empty()) return;
  comm_.notify(
      {fmt::format("cannot lock the output folder {} ({}), so nothing keeps a second run out of it",
                   path_.string(), lock_->obstacle())});
}

std::vector<fs::path> OutputFolder::output() const {
  std::vector<fs::path> files = files_in(path_, whole_files);
  if (is_average_file(path_ / average_name)) files.push_back(path_ / average_name);
  for (const fs::path& extract : extracts_in(path_ / "catalyst")) files.push_back(extract);
  return files;
}

void OutputFolder::clear() const {
  comm_.on_root([&] {
    // Checkpoints first: a checkpoint that outlived its run's other files could be resumed.
    for (const std::string& pattern : {checkpoint_files, partial_files, whole_files}) {
      for (const fs::path& file : files_in(path_, pattern)) remove_file(file);
    }
    if (is_average_file(path_ / average_name)) remove_file(path_ / average_name);
    std::error_code kept;  // a folder that also holds the user's files
    for (const fs::path& entry : extracts_in(path_ / "catalyst")) fs::remove(entry, kept);
  });
}

void OutputFolder::clear_after(std::int64_t step, std::int64_t outputs) const {
  comm_.on_root([&] {
    for (const fs::path& file : files_in(path_, checkpoint_files)) {
      std::error_code ignored;
      if (file.filename() > checkpoint_name(step))
        fs::rename(file, file.string() + ".damaged", ignored);
    }
    for (const fs::path& file : files_in(path_, snapshot_files)) {
      if (file.filename() >= snapshot_name(outputs)) remove_file(file);
    }
    for (const fs::path& file : files_in(path_, partial_files)) remove_file(file);
    remove_file(path_ / "summary.json");
  });
}

std::vector<fs::path> OutputFolder::checkpoints() const {
  const std::string listing = comm_.from_root([&] {
    std::string names;
    for (const fs::path& file : files_in(path_, checkpoint_files))
      names += file.filename().string() + "/";
    return names;
  });
  std::vector<fs::path> files;
  for (const std::string& name : split(listing, '/')) {
    if (!name.empty()) files.insert(files.begin(), path_ / name);
  }
  return files;
}

void OutputFolder::keep_newest_checkpoints(std::size_t count) const {
  comm_.on_root([&] {
    const std::vector<fs::path> files = files_in(path_, checkpoint_files);
    for (std::size_t k = 0; k + count < files.size(); ++k) remove_file(files[k]);
  });
}

bool OutputFolder::owns(const fs::path& file) const {
  std::error_code ignored;
  const fs::path real = fs::canonical(file, ignored);
  return (matches(real, whole_files) ||
          (real.filename() == average_name && is_average_file(real))) &&
         fs::equivalent(real.parent_path(), path_, ignored);
}

}  // namespace slipline
