#include "mesh/bodies/chains.hpp"

#include <algorithm>
#include <numeric>

namespace slipline {

std::vector<std::vector<std::size_t>> chains_of(const std::vector<WallPiece>& pieces) {
  const std::size_t count = pieces.size();
  const auto start = [&](std::size_t k) { return std::pair{pieces[k].from.x, pieces[k].from.y}; };
  std::vector<std::size_t> sorted(count);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::stable_sort(sorted, {}, start);
  double rounding = 0;
  for (const WallPiece& piece : pieces)
    rounding = max(rounding, max(1e-9 * piece.length(), 1e-14 * norm(piece.from)));

  std::vector<std::size_t> following(count, count);
  std::vector<bool> follows(count);
  for (const std::size_t k : sorted) {
    const Point end = pieces[k].to;
    double nearest = rounding;
    for (auto next =
             std::ranges::lower_bound(sorted, std::pair{end.x - rounding, -infinity}, {}, start);
         next != sorted.end() && pieces[*next].from.x <= end.x + rounding; ++next) {
      if (*next == k || abs(pieces[*next].from.y - end.y) > nearest) continue;
      nearest = norm(pieces[*next].from - end);
      following[k] = *next;
    }
    if (following[k] < count) follows[following[k]] = true;
  }

  std::vector<std::vector<std::size_t>> chains;
  std::vector<bool> is_taken(count);
  for (const bool closed : {false, true}) {
    for (const std::size_t first : sorted) {
      if (is_taken[first] || (!closed && follows[first])) continue;
      chains.emplace_back();
      for (std::size_t k = first; k < count && !is_taken[k]; k = following[k]) {
        is_taken[k] = true;
        chains.back().push_back(k);
      }
    }
  }
  return chains;
}

}  // namespace slipline
