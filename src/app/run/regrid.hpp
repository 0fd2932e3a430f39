/// Carries a solution from one grid to another. Each old cell gets a linear profile of its
/// conserved variables, and each new cell the integral of the profiles that it overlaps. That is
/// conservative and of second order. The slopes are limited in the primitive variables, so that a
/// contact keeps its pressure and its velocity.
#pragma once

#include <slipline/detail/system.hpp>

#include "mesh/grid.hpp"

namespace slipline {

/// Some cells of an old grid, with their primitive states.
class OldCells {
 public:
  using State = std::array<double, max_variables>;

  /// The cells between `faces` that the `block` of `mesh` needs. The faces must cover the mesh.
  /// Without a `system`, the states are carried as they are. With `shares_limiter`, the system's
  /// scalars are limited alike, which keeps a sum of fractions.
  OldCells(PerAxis<std::vector<double>> faces, const Mesh& mesh, const Box& block,
           const System* system, bool shares_limiter);

  const Box& window() const { return window_; }
  PerAxis<double> center(int i, int j) const;
  /// Adds the next cell of the window, row by row. `fluid` is the share of it that is.
  void add(const State& primitive, double fluid);

  /// The primitive state of cell (i, j) of the new mesh. In an old body it is that of the nearest
  /// fluid, or if none is near, what the body's cells hold.
  State mean_over(int i, int j) const;

 private:
  /// The size of an interval along an axis, as a ring or a shell if it is one, and its centroid.
  struct Interval {
    double size;
    double centroid;
  };

  struct Cell {
    State primitive;
    double fluid;
  };

  Interval interval(Axis axis, double from, double to) const;
  Interval interval(Axis axis, int k) const;
  double face(Axis axis, int k) const { return faces_[axis][static_cast<std::size_t>(k)]; }
  /// The old cells that new cell k overlaps.
  Range overlapped(Axis axis, int k) const;
  /// Null outside the window.
  const Cell* find(PerAxis<int> cell) const;
  State conserved(State primitive) const;
  State primitive_slopes(PerAxis<int> cell, Axis axis) const;
  /// Of the conserved variables. They are 0 if a corner of the cell would not be physical.
  PerAxis<State> slopes(PerAxis<int> cell) const;
  State nearest_fluid(const Box& cells) const;

  PerAxis<std::vector<double>> faces_;
  const Mesh& mesh_;
  const System* system_;
  bool shares_limiter_;
  std::size_t first_scalar_ = 0;  ///< the fractions of materials count as scalars
  Box window_;
  std::vector<Cell> cells_;
};

}  // namespace slipline
