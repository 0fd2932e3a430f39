#include "mesh/spacing.hpp"

#include <algorithm>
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

/// The cells that fill `length` beside one of `width`, if each is `ratio` times the one before.
double count_growing(double length, double width, double ratio) {
  const double count = ratio == 1
                           ? length / width
                           : std::log1p(length / width * (ratio - 1) / ratio) / std::log(ratio);
  return std::ceil(count - 1e-9);
}

/// Their faces, measured from that cell.
std::vector<double> growing_faces(double length, double width, double ratio) {
  const int cells = static_cast<int>(count_growing(length, width, ratio));
  if (cells == 0) return {0};
  double low = 0;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = 0.5 * (low + ratio);
    const double filled =
        middle == 1 ? cells : middle * std::expm1(cells * std::log(middle)) / (middle - 1);
    (width * filled < length ? low : ratio) = middle;
  }
  return geometric_faces({0, length}, cells, ratio);
}

}  // namespace

/// A margin of less than half a cell joins the core.
std::vector<double> core_faces(Interval range, Interval core, double width, double ratio,
                               double most) {
  if (core.from - range.from < 0.5 * width) core.from = range.from;
  if (range.to - core.to < 0.5 * width) core.to = range.to;
  const double cells = std::max(1.0, std::round((core.to - core.from) / width));
  width = (core.to - core.from) / cells;
  if (!(cells + count_growing(core.from - range.from, width, ratio) +
            count_growing(range.to - core.to, width, ratio) <=
        most))
    return {};
  std::vector<double> faces = growing_faces(core.from - range.from, width, ratio);
  std::ranges::reverse(faces);
  faces.pop_back();
  for (double& face : faces) face = core.from - face;
  std::ranges::copy(uniform_faces(core, static_cast<int>(cells)), std::back_inserter(faces));
  faces.pop_back();
  for (const double face : growing_faces(range.to - core.to, width, ratio))
    faces.push_back(core.to + face);
  faces.front() = range.from;
  faces.back() = range.to;
  return faces;
}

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
