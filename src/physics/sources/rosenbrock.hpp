#pragma once

#include "physics/accuracy.hpp"
#include "physics/sources/packed_source.hpp"

namespace slipline {

/// One step of RODAS3 (Sandu et al. 1997) for the sources of packed cells, each with a length of
/// its own. The method is of third order and L-stable, holds one of second order, and needs no
/// iteration. It keeps every sum of conserved variables that the sources keep.
class Rosenbrock {
 public:
  /// The runs that a step starts from.
  struct Start {
    ConstRow state;
    const double* time;
    const double* length;
    ConstRow places;
    ConstRow sides;
    int n;
  };

  /// `variables` are those that have sources. At most `width` cells are stepped at once.
  Rosenbrock(const System& system, PackedSource& source, std::vector<int> variables, int width);

  void step(const Start& start);

  // What the latest step has found. A row has a run for each variable that has a source, except as
  // noted.
  /// The primitive states at the start, whole.
  ConstRow fields() const { return states_[0]; }
  /// The results of the PackedSource at the start, and after `second_order_change`.
  ConstRow at_start() const { return values_[0]; }
  ConstRow at_end() const { return values_[1]; }
  ConstRow second_order_change() const { return stages_[0]; }
  /// What the method of third order adds to that: the estimate of the error. It is not finite if
  /// the step is too long for something that grows, which the method would damp.
  ConstRow correction() const { return stages_[3]; }

  /// The results of the PackedSource halfway along the straight line to the end.
  ConstRow at_middle(const Start& start);

 private:
  double* entry(int row, int column) { return matrix_[row][column]; }
  void factorize(const Start& start);
  /// Multiplies the batch at i of `run` by the inverse of the matrix.
  void solve(Row run, int i);
  /// Evaluates the sources at `share` of the step and of second_order_change().
  void evaluate(const Start& start, double share, Row results);

  const System& system_;
  PackedSource& source_;
  std::vector<int> variables_;
  int count_;
  SourceJacobian jacobian_;
  RowBuffer states_;
  RowBuffer values_;
  RowBuffer matrix_;  ///< 2 / h - J, and then its LU factors, with the pivots inverted
  RowBuffer stages_;
  RowBuffer time_;
};

}  // namespace slipline
