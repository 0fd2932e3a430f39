#pragma once

#include <array>
#include <cstdint>
#include <list>
#include <string>

#include "base/communicator.hpp"
#include "base/error.hpp"

namespace slipline {

/// Makes sure that the ranks of a simulation all make the same collective call. A script easily
/// reads a field on one rank only, which would hang or mix up their messages.
class RollCall {
 public:
  explicit RollCall(SubCommunicator ranks) : ranks_(std::move(ranks)) {}

  /// Collective. Throws an Error unless all ranks give the same `action`.
  void match(const std::string& action) {
    if (ranks_.size() == 1) return;
    const auto hash = static_cast<std::int64_t>(std::hash<std::string>()(action) >> 1U);
    Answer answer{ranks_, {hash, -hash, 0}};
    if (!is_deserted_) {
      answer.give();
      answer.wait();
      is_deserted_ = answer.greatest[2] != 0;
    }
    if (is_deserted_) {
      throw bad_input("rank {} {}, but another has ended or closed the simulation; {}",
                      ranks_.rank(), action, advice);
    }
    if (answer.greatest[0] == -answer.greatest[1]) return;
    std::string roots = action;
    ranks_.broadcast(roots, 0);
    ranks_.agree([&] {
      if (action != roots)
        throw bad_input("rank 0 {}, while rank {} {}; {}", roots, ranks_.rank(), action, advice);
    });
  }

  /// This rank's last answer. It does not wait, since ranks may collect their garbage at any time.
  void leave() {
    if (ranks_.size() == 1 || std::exchange(is_deserted_, true)) return;
    farewells().remove_if([](Answer& answer) { return answer.is_complete(); });
    farewells().emplace_back(Answer{ranks_, {0, 0, 1}}).give();
  }  // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): await_farewells waits

  /// Call it before MPI ends, once this rank has left every simulation.
  static void await_farewells() {
    if (mpi_has_ended()) return;
    for (Answer& answer : farewells()) answer.wait();
    farewells().clear();
  }

 private:
  static constexpr const char* advice = "all ranks must make the same calls";

  struct Answer {
    SubCommunicator ranks;
    /// Over the ranks: the hash of the action, its negative, and whether the rank is leaving.
    std::array<std::int64_t, 3> greatest;
    MPI_Request request = MPI_REQUEST_NULL;

    void give() {
      check_mpi(MPI_Iallreduce(MPI_IN_PLACE, greatest.data(), 3, MPI_INT64_T, MPI_MAX, ranks.get(),
                               &request));
    }
    void wait() { check_mpi(MPI_Wait(&request, MPI_STATUS_IGNORE)); }
    bool is_complete() {
      int done = 0;
      check_mpi(MPI_Test(&request, &done, MPI_STATUS_IGNORE));
      return done != 0;
    }
  };

  static std::list<Answer>& farewells() {
    static std::list<Answer> pending;
    return pending;
  }

  SubCommunicator ranks_;
  bool is_deserted_ = false;
};

}  // namespace slipline
