#pragma once

#include <string>
#include <vector>

#include <slipline/detail/statistics.hpp>
#include "base/communicator.hpp"

namespace slipline {

enum class Combine { sum, max, min };

/// The place of one number in a Report.
struct Slot {
  std::size_t index = 0;
};

/// The numbers that the ranks tell each other after a step: one rank's part, or all combined.
class Report {
 public:
  /// Orders failures by stage, then by cell, so that any rank count names the same one.
  static constexpr Slot first_failure{0};

  double operator[](Slot slot) const { return entries_[slot.index].value(); }
  /// Combines `value` with what the slot holds. A NaN is never dropped.
  void add(Slot slot, double value) { add(slot, {{value, 0}, abs(value)}); }
  /// Adds a compensated partial sum to the slot.
  void add(Slot slot, const Total<double>& part) { entries_[slot.index].add(part); }
  /// Adds all that another part of this rank's cells has reported.
  void add(const Report& part) {
    for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k].add(part.entries_[k].held);
  }

  bool failed() const { return (*this)[first_failure] < infinity; }

 private:
  friend class Reductions;

  /// A number with its rule for combining, so that one MPI operation serves any list of entries.
  struct Entry {
    Total<double> held;  ///< a maximum or a minimum is kept in `parts.sum`
    Combine rule;

    double value() const { return rule == Combine::sum ? rounded(held) : held.parts.sum; }
    void add(const Total<double>& other);
  };

  std::vector<Entry> entries_{{{{infinity, 0}, 0}, Combine::min}};
};

/// The one global reduction of a step. Whatever needs a number from all ranks registers a Slot
/// here before the first step, in the same order on every rank.
class Reductions {
 public:
  struct Column {
    std::string name;
    Slot slot;
    bool follows_measures = false;
  };

  explicit Reductions(const Communicator& comm);
  ~Reductions();
  Reductions(const Reductions&) = delete;
  Reductions& operator=(const Reductions&) = delete;

  /// With a name, the number is also the next column of the history.
  Slot add(Combine rule, std::string column = {});
  /// A column that comes after the case's measures, so that those keep their places. It gives way
  /// to a measure or a scalar of the same name.
  Slot add_after_measures(Combine rule, std::string column);
  /// The slot that the next `add` gives.
  Slot next() const { return {next_}; }
  /// Makes `add` give the slots from `first` on again. A part of the run that is made anew, and
  /// registers what it did before, thus gets the slots that it had.
  void reissue_from(Slot first) { next_ = first.index; }
  /// Drops the slots from `first` on, with their columns. Earlier Reports then have no meaning.
  void drop_from(Slot first);
  const std::vector<Column>& columns() const { return columns_; }

  /// A Report to which nothing has been added.
  const Report& blank() const { return blank_; }
  /// Collective.
  Report combine(const Report& local) const;

 private:
  static MPI_User_function combine_buffers;

  Communicator comm_;
  Report blank_;
  std::size_t next_ = 1;
  std::vector<Column> columns_;
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
  MPI_Op operation_ = MPI_OP_NULL;
};

}  // namespace slipline
