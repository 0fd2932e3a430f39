#pragma once

#include <array>
#include <string>

#include <slipline/detail/system.hpp>
#include "core/error.hpp"
#include "grid/field.hpp"

namespace slipline {

/// What any one rank can ask of all, after the step in hand.
struct Requests {
  bool stop = false;
  bool checkpoint = false;
};

/// All that the ranks tell each other after a step, in one reduction.
struct Report {
  // Combined by sum.
  std::array<double, max_variables> totals{};  ///< integrals of the conserved variables
  double kinetic_energy = 0;                   ///< of incompressible flow, like the enstrophy
  double enstrophy = 0;

  // Combined by maximum.
  std::array<double, max_variables> highest{};  ///< of the primitive variables
  double summed_rate = 0;                       ///< s_x/dx + s_y/dy
  double single_rate = 0;                       ///< the larger of s_x/dx and s_y/dy
  double max_divergence = 0;
  int poisson_iterations = 0;
  Requests requests;

  // Combined by minimum.
  std::array<double, max_variables> lowest{};
  /// Orders failures by stage, then by cell, so that any rank count reports the same one.
  double first_failure = infinity;

  bool failed() const { return first_failure < infinity; }
  bool failed_in_a_cell() const { return std::fmod(first_failure, 0x1p48) > 0; }
  /// Takes over what the lanes of `statistics` hold.
  void set(const CellStatistics& statistics);
};

/// This rank's Report, with the story of its first failure.
struct RankReport : Report {
  std::string failure;
  int stages = 0;  ///< begun so far

  /// Records a failure of the current stage, unless an earlier one is known. `place` orders those
  /// of one stage, and is below 2^48.
  void fail(double place, const std::string& message);
  /// The same, for the first inadmissible one of some cells of `field`.
  void fail_in_row(const Grid& grid, const System& system, const Field& field, Span span);

  /// Runs `work`, and records an Error from it as a failure ahead of any cell's.
  template <class Work>
  void watch(Work work) {
    try {
      work();
    } catch (const Error& error) {
      fail(0, error.what());
    }
  }
};

class ReportReduction {
 public:
  explicit ReportReduction(const Communicator& comm);
  ~ReportReduction();
  ReportReduction(const ReportReduction&) = delete;
  ReportReduction& operator=(const ReportReduction&) = delete;

  Report operator()(const Report& local) const;

 private:
  Communicator comm_;
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
  MPI_Op operation_ = MPI_OP_NULL;
};

}  // namespace slipline
