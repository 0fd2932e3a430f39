#include "io/output/checksum.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <vector>

#include "base/error.hpp"
#include "base/scramble.hpp"

namespace slipline {
namespace {

static_assert(std::endian::native == std::endian::little);

struct Trailer {
  std::array<char, 8> mark{'S', 'L', 'I', 'P', 'S', 'U', 'M', '1'};
  std::uint64_t checksum = 0;
};

/// The sum of scramble(word, k) over the 8-byte words k = 1, 2, ... of the
/// first `bytes` bytes, the last padded with zeros.
std::uint64_t checksum(const Communicator& comm, const std::filesystem::path& file,
                       std::uint64_t bytes) {
  constexpr std::uint64_t chunk = 1U << 20U;
  std::uint64_t sum = 0;
  comm.agree([&] {
    std::ifstream stream(file, std::ios::binary);
    std::vector<std::uint64_t> words;
    for (auto start = chunk * static_cast<unsigned>(comm.rank()); start < bytes;
         start += chunk * static_cast<unsigned>(comm.size())) {
      const std::uint64_t length = std::min(chunk, bytes - start);
      words.assign((length + 7) / 8, 0);
      stream.seekg(static_cast<std::streamoff>(start));
      if (!stream.read(reinterpret_cast<char*>(words.data()),
                       static_cast<std::streamsize>(length))) {
        throw io_failure("cannot read {}: {}", file.string(), std::strerror(errno));
      }
      std::uint64_t position = start / 8;
      for (const std::uint64_t word : words) sum += scramble(word, ++position);
    }
  });
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, comm.get()));
  return sum;
}

std::uint64_t size_from_root(const Communicator& comm, const std::filesystem::path& file) {
  return std::stoull(comm.from_root([&] {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    if (error) throw io_failure("cannot read {}: {}", file.string(), error.message());
    return std::to_string(size);
  }));
}

}  // namespace

void append_checksum(const Communicator& comm, const std::filesystem::path& file) {
  const Trailer trailer{.checksum = checksum(comm, file, size_from_root(comm, file))};
  comm.on_root([&] {
    const int descriptor = open(file.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    errno = ENOSPC;  // a short write sets none
    const bool written =
        descriptor >= 0 && write(descriptor, &trailer, sizeof trailer) == sizeof trailer;
    const std::string reason = std::strerror(errno);
    if (descriptor >= 0) close(descriptor);
    if (!written) throw io_failure("{}", reason);
  });
}

std::string find_damage(const Communicator& comm, const std::filesystem::path& file) {
  const std::uint64_t size = size_from_root(comm, file);
  Trailer found{{}, 0};
  if (comm.is_root() && size >= sizeof found) {
    std::ifstream stream(file, std::ios::binary);
    stream.seekg(static_cast<std::streamoff>(size - sizeof found));
    stream.read(reinterpret_cast<char*>(&found), sizeof found);
  }
  check_mpi(MPI_Bcast(&found, sizeof found, MPI_BYTE, 0, comm.get()));
  if (found.mark != Trailer{}.mark) return "it is cut short, or its checksum is missing";
  return checksum(comm, file, size - sizeof found) == found.checksum ? "" : "its checksum is wrong";
}

}  // namespace slipline
