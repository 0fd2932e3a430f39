#include "mesh/restriction.hpp"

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
      // Lagrange's formula. A rough grid would amplify the noise of more than two points.
      const int points = std::min(fine.uniform() ? 6 : 2, fine.cells());
      const int above = cell_at(x) + (x < fine.center(cell_at(x)) ? 0 : 1);
      const int first = std::clamp(above - points / 2, 0, fine.cells() - points);
      for (int i = first; i < first + points; ++i) {
        double share = weight;
        for (int k = first; k < first + points; ++k) {
          if (k != i) share *= (x - fine.center(k)) / (fine.center(i) - fine.center(k));
        }
        add(i, share);
      }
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
