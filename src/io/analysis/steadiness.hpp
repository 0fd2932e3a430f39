#pragma once

#include <map>

#include "base/reductions.hpp"
#include "mesh/field.hpp"
#include "numerics/time/schedule.hpp"
#include "numerics/time/variable_sizes.hpp"

namespace slipline {

/// How fast a solution still changes, for `time.steady`. A variable's size is the range of values
/// that it has had in the run, so its origin does not matter, and a flow can come to rest.
class Steadiness {
 public:
  /// What the steps so far leave for the next, by name. A checkpoint keeps it.
  using Memory = std::map<std::string, double>;

  /// For the variables of `system`, which are the first of a state, in a run that ends at `end`.
  Steadiness(const System& system, double end, Reductions& reductions);

  /// Takes in the state that a run starts or goes on from, and what `memory` has of the steps
  /// before.
  void start(const std::vector<Extent>& extents, const Memory& memory);
  void add_to(Memory& memory);

  /// Adds this rank's part of a step to `report`. With `factors`, each cell's step was so many
  /// times longer.
  void measure(const Grid& grid, const Field& before, const Field& after, const Field* factors,
               Report& report);
  /// Takes note of the measured step. Returns the greatest change of any variable in it, divided by
  /// dt and by the variable's size.
  double accept(const Step& step, const Report& report, const std::vector<Extent>& extents);

  /// Whether a variable has far to go if its rate goes on fading as it lately has: until the end,
  /// or for as long again as the run so far.
  bool drifts() const;

 private:
  /// The variables' rates at an earlier time.
  struct Mark {
    double time = 0;
    std::vector<double> rates;
  };

  template <class Visit>
  void each_number(Visit visit);
  std::vector<double> sizes(const std::vector<Extent>& extents) const;

  const System& system_;
  double end_;
  std::vector<Slot> changes_;
  VariableSizes sizes_;
  Mark older_;
  Mark newer_;
  double drift_ = 0;  ///< how far, as a share of its size
  RowBuffer rows_;
};

}  // namespace slipline
