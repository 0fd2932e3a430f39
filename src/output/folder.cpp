#include "output/folder.hpp"

#include <fcntl.h>
#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <vector>

#include "core/error.hpp"
#include "output/files.hpp"

namespace slipline {
namespace {

namespace fs = std::filesystem;

constexpr std::array results{"snapshot_[0-9][0-9][0-9][0-9][0-9].h5", "solution.xmf", "history.csv",
                             "summary.json"};

/// The whole files that a run wrote, or else those that it left unfinished.
std::vector<fs::path> files_of_a_run(const fs::path& folder, bool partial) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const auto matches = [&](const char* result) {
      const fs::path pattern = partial ? partial_name(result) : result;
      return fnmatch(pattern.c_str(), entry.path().filename().c_str(), 0) == 0;
    };
    if (std::ranges::any_of(results, matches)) files.push_back(entry.path());
  }
  if (error) throw io_failure("cannot read the folder {}: {}", folder.string(), error.message());
  return files;
}

}  // namespace

std::string snapshot_name(int number) {
  return fmt::format("snapshot_{:05}.h5", number);
}

OutputFolder::Lock::~Lock() {
  if (descriptor >= 0) close(descriptor);
}

OutputFolder::OutputFolder(const Communicator& comm, fs::path path, Earlier earlier)
    : comm_(comm), path_(std::move(path)) {
  comm.on_root([&] { claim(earlier); });
}

void OutputFolder::claim(Earlier earlier) {
  make_writable_folder(path_);
  lock_.descriptor = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // Some cluster file systems have no locks; go on without one there.
  if (flock(lock_.descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw bad_input("the output folder {} is in use by a run that is still going", path_.string());
  }
  if (earlier == Earlier::refuse && !files_of_a_run(path_, false).empty()) {
    throw bad_input(
        "the output folder {} holds an earlier run; give --overwrite to replace it, or another "
        "folder with -o",
        path_.string());
  }
}

void OutputFolder::clear() const {
  comm_.on_root([&] {
    for (const bool partial : {true, false}) {
      for (const fs::path& file : files_of_a_run(path_, partial)) {
        std::error_code error;
        fs::remove(file, error);
        if (error) throw io_failure("cannot remove {}: {}", file.string(), error.message());
      }
    }
  });
}

}  // namespace slipline
