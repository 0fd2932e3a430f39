#pragma once

#include "io/analysis/formula_reader.hpp"
#include "mesh/handover.hpp"
#include "numerics/time/schedule.hpp"

namespace slipline {

/// The means over time of some fields, by the trapezoidal rule on the run's own steps. A state is
/// added once the next step is accepted, since only then is the state's whole weight known.
class TimeAverage {
 public:
  /// All that a checkpoint must keep.
  struct Sums {
    Field values;
    double from;
    double pending = 0;  ///< the weight that the step before gave to the present state
  };

  /// `grid` is the solver's.
  TimeAverage(const Grid& grid, SolutionReader& solver, std::vector<CellFormula> fields,
              double from);
  /// Collective. Goes on with the sums of `earlier`, for a `solver` on the blocks that `handover`
  /// leads to.
  TimeAverage(const TimeAverage& earlier, const Handover& handover, SolutionReader& solver);

  Sums& sums() { return sums_; }

  /// Collective. `state` is the state at the start of `step`. Throws an Error if a field is not
  /// finite, which spoils the sums.
  void add(Field& state, const Step& step);
  bool is_spoilt() const { return is_spoilt_; }

  /// Collective. The mean of field k from Sums::from to the later `time` of `state`.
  void read(Field& state, double time, std::size_t k, std::span<double> values);

 private:
  const Grid& grid_;
  SolutionReader& solver_;
  std::vector<CellFormula> fields_;
  FormulaReader reader_;
  Sums sums_;
  bool is_spoilt_ = false;
};

}  // namespace slipline
