#include "io/output/folder_lock.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.hpp"

namespace slipline {
namespace {

/// Locking needs the right to write, and another user of a shared folder must be able to try.
int open_for_all(const std::filesystem::path& file) {
  constexpr int flags = O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC;
  const int created = open(file.c_str(), flags | O_EXCL, 0666);
  if (created < 0) return open(file.c_str(), flags, 0666);
  fchmod(created, 0666);  // past the umask, where the file system has modes
  return created;
}

/// 0, or the reason for failing.
int lock_whole_file(int descriptor) {
  struct flock whole {};
  whole.l_type = F_WRLCK;
  whole.l_whence = SEEK_SET;
#ifdef F_OFD_SETLK  // this kind also keeps two runs of one process apart
  if (fcntl(descriptor, F_OFD_SETLK, &whole) == 0) return 0;
  if (errno != EINVAL) return errno;
#endif
  return fcntl(descriptor, F_SETLK, &whole) == 0 ? 0 : errno;
}

bool has_name(int descriptor, const std::filesystem::path& name) {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor, &held) == 0 && stat(name.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder) : file_(folder / ".slipline.lock") {
  // A run that ends removes the file, perhaps between our opening and our locking it.
  for (int attempt = 0; attempt < 10; ++attempt) {
    descriptor_ = open_for_all(file_);
    const int error = descriptor_ >= 0 ? lock_whole_file(descriptor_) : errno;
    const bool taken = descriptor_ >= 0 && (error == EAGAIN || error == EACCES);
    if (error != 0 && !taken) {
      obstacle_ = std::strerror(error);
      return;
    }
    if (!taken && has_name(descriptor_, file_)) return;
    close(descriptor_);
    if (taken) break;
  }
  throw bad_input("the output folder {} is in use by a run that is still going", folder.string());
}

FolderLock::~FolderLock() {
  if (descriptor_ < 0) return;
  if (has_name(descriptor_, file_)) unlink(file_.c_str());
  close(descriptor_);
}

}  // namespace slipline
