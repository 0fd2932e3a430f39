#pragma once

#include "physics/sources/rosenbrock.hpp"

namespace slipline {

/// Advances cells by their sources alone, each with steps of its own.
///
/// Most cells change slowly, and take one step of Heun's method where they lie. The others are
/// packed side by side, so that they fill the SIMD batches, and take Rosenbrock steps until they
/// are through. No cell's result depends on another's, and so none on the number of ranks.
///
/// A step holds each switch on one side. If the cell ends up on the other side, it is put back onto
/// the switch. If the new side then sends it straight back, it slides along the switch, with the
/// mixture of both sides' rates that keeps it there (Filippov 1988).
class CellIntegrator {
 public:
  CellIntegrator(const TermContext& context, SourceRows& source);

  /// As Term::integrate.
  void advance(Row q, Span cells, TimeInterval interval, const Accuracy& accuracy,
               RankReport& report);

 private:
  /// Where the runs of a packed cell begin. The conserved state comes first.
  struct Layout {
    int first_values;  ///< of the variables that have sources, at the start of the interval
    int places;
    int sides;
    int arrival;      ///< the rates of those variables, with which the cell came to a switch
    int gap_arrival;  ///< the rate of each switch's gap then, if the cell has just crossed it
    int has_landed;
    int time;
    int remaining;  ///< of the interval
    int length;     ///< of the next step
    int column;
    int runs;
  };

  /// The first switch that a step has crossed.
  struct Crossing {
    int which = -1;
    double share = 1;  ///< of the step, at which the gap closes
  };

  Layout lay_out() const;
  void advance_part(Row q, Span cells, RankReport& report);
  /// The next cells from `first` on, of the `n` in rates_, that need a step.
  Range next_active_part(int first, int n) const;
  /// Takes the Heun step in a `part` of the cells `whole`, where that is enough. Lists the columns
  /// of the other cells after the `count` so far, and returns the new count.
  int advance_slow_cells(Row row, Span whole, Range part, int count);
  void pack(ConstRow q, Span cells, int count);
  /// Sets the sides of the cells that have not just landed.
  void find_sides(int count);
  /// Finds errors_ and allowed_ for the latest Rosenbrock step.
  void judge(int count);

  /// Moves packed cell c on by its latest step, if that stands, and chooses its next length.
  void conclude(int c);
  /// The gap of switch s for cell c in `results`. It is positive on the side that the cell holds.
  double gap(ConstRow results, int s, int c) const;
  double share_to(int s, int c) const;
  /// Whether cell c sets out one way and ends the other, and so may cross a switch twice.
  bool turns_round(int c);
  /// Whether the way of cell c to a switch is so straight that it can be interpolated.
  bool is_straight(int c, Crossing crossing);
  void land(int c, Crossing crossing);
  void slide(int c, int which);
  /// Moves cell c on by `length`, in which its k-th variable with a source gains `change(k)`.
  template <class Change>
  void move(int c, double length, Change change);
  double& packed(int run, int c) { return packed_[0][run][c]; }

  const Grid& grid_;
  const System& system_;
  SourceRows& rows_;
  int count_;  ///< of the variables that have sources
  bool is_unsteady_;
  int width_;  ///< the most cells that are worked on at once
  PackedSource source_;
  Rosenbrock method_;
  Layout layout_;
  RowBuffer packed_;
  RowBuffer rates_;  ///< of the row in hand, at the start of the interval
  RowBuffer scratch_;
  RowBuffer errors_;   ///< of each cell, over what is allowed
  RowBuffer allowed_;  ///< for each variable
  ConstRow at_middle_;
  // Of the call in hand.
  TimeInterval interval_{0};
  const Accuracy* accuracy_ = nullptr;
};

}  // namespace slipline
