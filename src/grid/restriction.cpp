#include "grid/restriction.hpp"

#include <algorithm>

namespace slipline {
namespace {

struct Share {
  std::size_t fine;  ///< local
  std::size_t coarse;
  double weight;
};

/// What each of the fine cells `mine` adds to each coarse cell, along one axis.
std::vector<Share> shares_along(const GridAxis& fine, Range mine, const GridAxis& coarse,
                                Sampling sampling) {
  std::vector<Share> shares;
  const auto cell_at = [&](double x) {
    return static_cast<int>(std::ranges::upper_bound(fine.faces(), x) - fine.faces().begin()) - 1;
  };
  for (int c = 0; c < coarse.cells(); ++c) {
    const auto add = [&](int i, double weight) {
      if (!mine.contains(i)) return;
      shares.push_back(
          {static_cast<std::size_t>(i - mine.begin), static_cast<std::size_t>(c), weight});
    };
    const auto add_point = [&](double x, double weight) {
      if (fine.cells() == 1) return add(0, weight);
      const int i = cell_at(x);
      const int below = std::clamp(x < fine.center(i) ? i - 1 : i, 0, fine.cells() - 2);
      const double fraction = (x - fine.center(below)) / fine.gap(below + 1);
      add(below, weight * (1 - fraction));
      add(below + 1, weight * fraction);
    };
    if (sampling == Sampling::center) {
      add_point(coarse.center(c), 1);
      continue;
    }
    for (int i = cell_at(coarse.face(c)); i < fine.cells() && fine.face(i) < coarse.face(c + 1);
         ++i) {
      const double from = max(fine.face(i), coarse.face(c));
      const double to = min(fine.face(i + 1), coarse.face(c + 1));
      add_point(0.5 * (from + to), (to - from) / coarse.width(c));
    }
  }
  return shares;
}

}  // namespace

std::vector<double> restrict_field(const Grid& fine, std::span<const double> values,
                                   const Mesh& coarse, Sampling sampling) {
  const auto along = [&](Axis axis) {
    return shares_along(fine.mesh()[axis], fine.block()[axis], coarse[axis], sampling);
  };
  const auto fine_width = static_cast<std::size_t>(fine.cells(Axis::x));
  const auto coarse_width = static_cast<std::size_t>(coarse.x.cells());
  const std::vector<Share> along_x = along(Axis::x);
  std::vector<double> result(static_cast<std::size_t>(coarse.cells()));
  for (const Share& y : along(Axis::y)) {
    for (const Share& x : along_x) {
      result[y.coarse * coarse_width + x.coarse] +=
          y.weight * x.weight * values[y.fine * fine_width + x.fine];
    }
  }
  fine.comm().reduce(result, MPI_SUM);
  return result;
}

}  // namespace slipline
