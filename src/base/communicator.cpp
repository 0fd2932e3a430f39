#include "base/communicator.hpp"

#include <array>
#include <cmath>
#include <cstdint>

#include "base/error.hpp"

namespace slipline {

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw std::runtime_error(fmt::format("MPI: {}", text.data()));
}

bool mpi_has_ended() {
  int ended = 0;
  return MPI_Finalized(&ended) == MPI_SUCCESS && ended != 0;
}

Communicator::Communicator(MPI_Comm comm) : comm_(comm) {
  check_mpi(MPI_Comm_rank(comm, &rank_));
  check_mpi(MPI_Comm_size(comm, &size_));
}

void Communicator::agree(const std::function<void()>& work) const {
  int culprit = size_;
  int status = 0;
  std::string message;
  try {
    work();
  } catch (const Error& error) {
    culprit = rank_;
    status = static_cast<int>(error.status());
    message = error.what();
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, comm_));
  if (culprit == size_) return;
  check_mpi(MPI_Bcast(&status, 1, MPI_INT, culprit, comm_));
  broadcast(message, culprit);
  throw Error(static_cast<ExitStatus>(status), message);
}

void Communicator::agree_within(double seconds, const std::function<void()>& work) const {
  agree([&] {
    MPI_Request all_back = MPI_REQUEST_NULL;
    int done = 0;
    try {
      work();
    } catch (const Error& error) {
      const double deadline = MPI_Wtime() + seconds + std::log2(1 + rank_);  // low ranks go first
      check_mpi(MPI_Ibarrier(comm_, &all_back));
      while (done == 0 && MPI_Wtime() < deadline) {
        check_mpi(MPI_Test(&all_back, &done, MPI_STATUS_IGNORE));
      }
      if (done != 0) throw;
      fmt::print(stderr, "slipline: error: {}; that was on rank {}, and others wait for it\n",
                 error.what(), rank_);
      MPI_Abort(comm_, static_cast<int>(error.status()));
    }
    check_mpi(MPI_Ibarrier(comm_, &all_back));
    while (done == 0) check_mpi(MPI_Test(&all_back, &done, MPI_STATUS_IGNORE));
  });
}

void Communicator::on_root(const std::function<void()>& work) const {
  agree([&] {
    if (is_root()) work();
  });
}

std::string Communicator::from_root(const std::function<std::string()>& produce) const {
  std::string text;
  on_root([&] { text = produce(); });
  broadcast(text, 0);
  return text;
}

std::string Communicator::from_first(bool mine, std::string text) const {
  broadcast(text, static_cast<int>(reduce(mine ? rank_ : size_, MPI_MIN)));
  return text;
}

void Communicator::notify(const std::vector<std::string>& notices) const {
  if (!is_root()) return;
  for (const std::string& notice : notices) fmt::print(stderr, "slipline: notice: {}\n", notice);
}

void Communicator::reduce(std::span<double> values, MPI_Op operation) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                          operation, comm_));
}

double Communicator::reduce(double value, MPI_Op operation) const {
  reduce(std::span(&value, 1), operation);
  return value;
}

void Communicator::broadcast(std::string& text, int root) const {
  std::uint64_t length = text.size();
  check_mpi(MPI_Bcast(&length, 1, MPI_UINT64_T, root, comm_));
  text.resize(length);
  check_mpi(MPI_Bcast(text.data(), static_cast<int>(length), MPI_CHAR, root, comm_));
}

SubCommunicator::SubCommunicator(const Communicator& whole, int colour, int key)
    : Communicator([&] {
        MPI_Comm part = MPI_COMM_NULL;
        check_mpi(MPI_Comm_split(whole.get(), colour, key, &part));
        return part;
      }()),
      freed_with_the_last_copy_(nullptr, [part = get()](void* /*none*/) mutable {
        if (!mpi_has_ended()) MPI_Comm_free(&part);
      }) {}

}  // namespace slipline
