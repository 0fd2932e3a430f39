/// Face positions for each value of `spacing`. The ends are always exact.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace slipline {

struct Interval {
  double from;
  double to;
};

std::vector<double> uniform_faces(Interval range, int cells);

/// Each cell is `ratio` times as wide as the one before.
std::vector<double> geometric_faces(Interval range, int cells, double ratio);

/// Each inner face of a uniform grid moves by up to `perturbation` widths (Zeng, section 2.3).
std::vector<double> random_faces(Interval range, int cells, double perturbation,
                                 std::uint64_t seed);

/// Equal cells in the `core`, as near to `width` as fits it. On either side they grow by the
/// greatest factor up to `ratio` that fits the range. It gives none if they would be more than
/// `most`.
std::vector<double> core_faces(Interval range, Interval core, double width, double ratio,
                               double most);

/// `map` takes [0, 1] onto [0, 1].
std::vector<double> mapped_faces(Interval range, int cells,
                                 const std::function<double(double)>& map);

}  // namespace slipline
