#pragma once

#include <filesystem>

#include "base/profile.hpp"
#include "base/text.hpp"
#include "io/output/observer.hpp"

namespace slipline {

/// The columns of history.csv after `dt`.
class HistoryColumns {
 public:
  HistoryColumns(const Reductions& reductions, const Names& measures);

  const Names& names() const { return names_; }
  /// Collective.
  std::vector<double> values(const Frame& frame) const;

 private:
  const Reductions* reductions_;
  Names names_;
  /// Indices into Reductions::columns, since the slots may move when a parameter changes.
  std::vector<std::size_t> before_measures_;
  std::vector<std::size_t> after_measures_;
};

/// history.csv: a row for every so many steps, and for the last. The root writes in batches,
/// and whole rows only.
class History final : public Observer {
 public:
  /// Collective. A run that is `resumed` from a Frame keeps the rows up to there.
  History(const Communicator& comm, std::filesystem::path file, HistoryColumns columns,
          std::int64_t every_steps, const Frame* resumed);

  History(const History&) = delete;
  History& operator=(const History&) = delete;
  ~History() override;

  void observe(const Frame& frame) override;
  void request(Requests& requests) override { requests.stop = requests.stop || !failure_.empty(); }
  void finish(const Frame& frame) override;

  /// Collective. Writes the rows that wait, and throws an Error if any could not be written.
  void sync();

 private:
  void keep_rows_until(const Frame& frame);
  void add_row(const Frame& frame);
  void flush();

  Communicator comm_;
  std::filesystem::path file_;
  HistoryColumns columns_;
  std::int64_t every_steps_;
  std::int64_t latest_step_ = -1;  ///< the last step that has a row
  /// For each column of the file after `dt`, the index among this run's columns. The index is out
  /// of range for a column that only an earlier part of the run had.
  std::vector<std::size_t> places_;
  std::string pending_;
  std::uintmax_t written_ = 0;  ///< bytes
  Stopwatch since_flush_;
  std::string failure_;
};

}  // namespace slipline
