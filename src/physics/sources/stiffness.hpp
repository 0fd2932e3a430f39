#pragma once

#include "mesh/metrics.hpp"
#include "physics/sources/source_rows.hpp"

namespace slipline {

/// How fast a source S(q) responds to the state. Each entry of its Jacobian is taken at its
/// greatest size in any cell, and the spectral radius of that matrix bounds the one of every cell.
/// Unlike a norm it depends on no units, and it is zero for a source that does not feed back on
/// itself.
class Stiffness {
 public:
  /// Which entries count.
  enum class Loops { all, through_the_flow };

  Stiffness(const TermContext& context, const VariableFormula& source, Loops loops = Loops::all);

  /// As Term::measure. It also checks that the source is finite in those cells.
  void measure(const Field& state, ConstRow q, Span cells, double time, RankReport& report);
  /// As Term::conclude.
  void conclude(double time, RankReport& report) const { report.add(time_, time); }

  /// The stable rate is the spectral radius. What grows or turns may do so from a seed that is too
  /// small for any estimate of the error to see, so it has a rate for accuracy too.
  TermRates rates(const Report& report) const;
  double stable_rate(const Report& report) const;
  /// The greatest size of the k-th source.
  double strongest(const Report& report, std::size_t k) const { return report[strongest_[k]]; }

 private:
  /// A part of an entry of the matrix: `scale` times the value in `slot`.
  struct Entry {
    int row;
    int column;
    Slot slot;
    double scale = 1;
    bool is_decay = false;
  };

  /// Visits each part of an entry as `add(row, column, is_decay, scale, value)`, always in the same
  /// order. `value(i)` is signed for a batch of cells, and a negative one counts for nothing.
  template <class Add>
  void each_entry(const Field& state, ConstRow values, Span cells, Add add);
  /// The spectral radius, with each entry times `weight(entry)`.
  template <class Weight>
  double radius(const Report& report, Weight weight) const;
  /// How many radians an oscillation of the source alone has turned through, undamped.
  double radians(const Report& report) const;

  const Grid& grid_;
  const System& system_;
  std::vector<int> driven_;
  Feedback feedback_;
  Loops loops_;
  TermStepping stepping_;
  LocalFields fields_;
  CellFormula formula_;  ///< the sources, and then their slopes
  SourceJacobian jacobian_;
  CellEvaluator evaluator_;
  std::optional<Metrics> metrics_;
  RowBuffer scratch_;
  std::vector<Entry> entries_;
  std::vector<Slot> strongest_;
  Slot time_;
};

}  // namespace slipline
