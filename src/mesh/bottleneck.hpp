#pragma once

#include <functional>
#include <string>

#include "mesh/grid.hpp"

namespace slipline {

/// What holds the step down, for a message. The step is cfl / rate.
struct Bottleneck {
  double rate = 0;
  std::string story;  ///< as "the wave speed in cell 3 at x = 0.35, which is 0.1 wide"

  void raise_to(const Bottleneck& other) {
    if (other.rate > rate) *this = other;
  }
};

/// `cause` in the cell of the mesh with these global indices.
Bottleneck bottleneck_at(const Mesh& mesh, std::string_view cause, int i, int j, double rate);

/// `cause` in the one of this rank's cells with the greatest rate. `rate` gives the
/// greatest among some cells of a row.
Bottleneck fastest_cell(const Grid& grid, std::string_view cause,
                        const std::function<double(Span)>& rate);

}  // namespace slipline
