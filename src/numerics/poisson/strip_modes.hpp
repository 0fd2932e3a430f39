#pragma once

#include "mesh/grid.hpp"
#include "numerics/poisson/laplacian.hpp"

namespace slipline {

/// A weighted sum of the values of two cells, by their global indices.
struct Port {
  std::array<int, 2> cells;
  std::array<double, 2> weights;
};

/// The eigenpairs K v = lambda M v of some cells of an axis, seen only through some ports. The
/// vectors have v' M v = 1, and the eigenvalues rise. That of a constant is exactly zero.
struct StripModes {
  std::vector<double> eigenvalues;
  std::vector<double> at_ports;  ///< by mode, and then by port
};

/// The modes of `cells`, which are zero on their end faces unless those are walls with no gradient.
/// With `is_a_ring`, the cells are a whole periodic axis, and have no ends. The time grows with the
/// square of the cells times the ports, and the memory with the result.
StripModes find_strip_modes(const AxisLaplacian& laplacian, Range cells, bool is_a_ring,
                            const std::vector<Port>& ports);

}  // namespace slipline
