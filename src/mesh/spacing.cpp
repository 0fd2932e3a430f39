#include "mesh/spacing.hpp"

#include <cmath>
#include <random>

namespace slipline {
namespace {

/// Inner face i lies at `position(i)`, measured in widths of the uniform grid.
template <class Position>
std::vector<double> place_faces(Interval range, int cells, Position position) {
  std::vector<double> faces{range.from};
  for (int i = 1; i < cells; ++i) {
    faces.push_back(range.from + (range.to - range.from) * position(i) / cells);
  }
  faces.push_back(range.to);
  return faces;
}

}  // namespace

std::vector<double> uniform_faces(Interval range, int cells) {
  return place_faces(range, cells, [](int i) { return i; });
}

std::vector<double> geometric_faces(Interval range, int cells, double ratio) {
  if (ratio == 1) return uniform_faces(range, cells);
  const double growth = std::log(ratio);
  return mapped_faces(range, cells, [&](double s) {
    if (growth * cells > 700) return std::exp(growth * cells * (s - 1));  // below would overflow
    return std::expm1(growth * cells * s) / std::expm1(growth * cells);
  });
}

std::vector<double> random_faces(Interval range, int cells, double perturbation,
                                 std::uint64_t seed) {
  // The standard fixes this engine's output but not its distributions', so scale the bits here.
  std::mt19937_64 engine(seed);
  return place_faces(range, cells, [&](int i) {
    const double unit = std::ldexp(static_cast<double>(engine() >> 11U), -53);
    return i + perturbation * (2 * unit - 1);
  });
}

std::vector<double> mapped_faces(Interval range, int cells,
                                 const std::function<double(double)>& map) {
  return place_faces(range, cells,
                     [&](int i) { return cells * map(static_cast<double>(i) / cells); });
}

}  // namespace slipline
