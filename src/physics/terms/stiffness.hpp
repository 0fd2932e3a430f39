#pragma once

#include "mesh/metrics.hpp"
#include "physics/terms/local_fields.hpp"

namespace slipline {

/// How fast a source S(q) responds to the state. Each entry of its Jacobian is taken at its
/// greatest size in any cell, and the spectral radius of that matrix bounds the one of every cell.
/// Unlike a norm it depends on no units, and it is zero for a source that does not feed back on
/// itself.
class Stiffness {
 public:
  Stiffness(const TermContext& context, const VariableFormula& source);

  /// As Term::measure. It also checks that the source is finite in those cells.
  void measure(const Field& state, ConstRow q, Span cells, double time, RankReport& report);

  /// The spectral radius.
  double stable_rate(const Report& report) const { return radius(report, 1, 1); }
  /// The spectral radius, weighted so that the step follows what grows, turns or is still decaying.
  /// Only a decay that has come to a balance is taken at the stable step.
  double accurate_rate(const Report& report) const;

 private:
  /// The derivative of one source with respect to one field.
  struct Slope {
    int source;  ///< its place among the sources
    int field;
  };
  /// A part of an entry of the matrix: `scale` times the value in `slot`.
  struct Entry {
    int row;
    int column;
    Slot slot;
    double scale = 1;
    bool is_decay = false;
  };

  static CellFormula with_slopes(CellFormula formula, const Names& fields,
                                 std::vector<Slope>& slopes);
  /// Visits each part of an entry as `add(row, column, is_decay, scale, value)`, always in the same
  /// order. `value(i)` is signed for a batch of cells, and a negative one counts for nothing.
  template <class Add>
  void each_entry(const Field& state, ConstRow values, Span cells, Add add);
  double radius(const Report& report, double decay_weight, double other_weight) const;

  const Grid& grid_;
  const System& system_;
  std::vector<int> driven_;
  Feedback feedback_;
  double accuracy_weight_;
  LocalFields fields_;
  std::vector<Slope> slopes_;
  CellEvaluator evaluator_;  ///< of the sources, and then of their slopes
  std::optional<Metrics> metrics_;
  RowBuffer scratch_;
  std::vector<Entry> entries_;
  std::vector<std::pair<Slot, Slot>> sizes_;  ///< of each source, and of its variable
};

}  // namespace slipline
