#pragma once

#include <filesystem>

#include "core/profile.hpp"
#include "output/observer.hpp"
#include "time/solver.hpp"

namespace slipline {

/// history.csv: a row for every Frame. The root writes them in batches, and whole rows only.
class History final : public Observer {
 public:
  History(const Communicator& comm, std::filesystem::path file, const Solver& solver);

  void observe(const Frame& frame) override;
  bool wants_stop() override { return !failure_.empty(); }
  void finish(const Frame& frame) override;

 private:
  void flush();

  Communicator comm_;
  std::filesystem::path file_;
  const Solver& solver_;
  std::string pending_;
  std::uintmax_t written_ = 0;  ///< bytes
  Stopwatch since_flush_;
  std::string failure_;
};

}  // namespace slipline
