#pragma once

#include <functional>
#include <vector>

#include "mesh/grid.hpp"
#include "numerics/poisson/small_matrix.hpp"

namespace slipline {

/// A box of a 2D array in memory: its first value, and the distances between neighbours.
struct ArrayView {
  double* data;
  PerAxis<std::ptrdiff_t> stride;
};

/// Rows of a block, seen with the axis `first` as x.
inline ArrayView view_of(Lines rows, Axis first) {
  return {rows.data, {first == Axis::x ? 1 : rows.pitch, first == Axis::x ? rows.pitch : 1}};
}

/// Copies as many values as `box` holds.
void copy_box(ArrayView from, ArrayView to, const Box& box);

/// Moves a 2D array between two ways of dividing it into one box a rank.
class Redistribution {
 public:
  using Layout = std::function<Box(int rank)>;

  Redistribution(const SubCommunicator& comm, const Layout& first, const Layout& second);

  void forward(ArrayView first, ArrayView second) { move(first_, first, second_, second); }
  void backward(ArrayView second, ArrayView first) { move(second_, second, first_, first); }

 private:
  /// This rank's box in one layout, cut by the boxes of the other.
  struct Pieces {
    Pieces(const Communicator& comm, const Box& mine, const Layout& others);

    std::vector<Box> boxes;   ///< by rank, from the corner of this rank's box
    std::vector<int> counts;  ///< 0 for this rank's own piece, which is copied directly
    std::vector<int> offsets;
    std::vector<double> buffer;
  };

  void move(Pieces& sent, ArrayView from, Pieces& received, ArrayView to) const;

  SubCommunicator comm_;
  Pieces first_;
  Pieces second_;
};

}  // namespace slipline
