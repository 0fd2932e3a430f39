#pragma once

#include <filesystem>

#include "core/profile.hpp"
#include "output/observer.hpp"

namespace slipline {

/// history.csv: a row for every Frame. The root writes them in batches, and whole rows only.
class History final : public Observer {
 public:
  /// Collective. A resumed run keeps the rows up to its step.
  History(const Communicator& comm, std::filesystem::path file, const Reductions& reductions,
          std::optional<std::int64_t> resumed_step);

  void observe(const Frame& frame) override;
  void request(Requests& requests) override { requests.stop = requests.stop || !failure_.empty(); }
  void finish(const Frame& /*frame*/) override { sync(); }

  /// Collective. Writes the rows that wait, and throws an Error if any could not be written.
  void sync();

 private:
  void keep_rows_until(std::int64_t step);
  void flush();

  Communicator comm_;
  std::filesystem::path file_;
  const Reductions& reductions_;
  std::string pending_;
  std::uintmax_t written_ = 0;  ///< bytes
  Stopwatch since_flush_;
  std::string failure_;
};

}  // namespace slipline
