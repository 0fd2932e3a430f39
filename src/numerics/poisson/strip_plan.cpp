#include "numerics/poisson/strip_plan.hpp"

#include <algorithm>
#include <cmath>

namespace slipline {
namespace {

/// The ranks that share a strip all send to each other.
constexpr int most_blocks_joined = 8;

/// The widths of the strips within a block. A level costs two line solves, and some two products
/// for each of the strips or cells that it joins.
std::vector<int> local_widths(int block) {
  if (block <= 40) return {block};
  const auto nearest = [](double value) { return static_cast<int>(std::lround(value)); };
  if (block <= 3000) return {8 * nearest(std::sqrt(block) / 8), block};
  return {24, 24 * nearest(std::sqrt(block / 24.0)), block};
}

std::ptrdiff_t count_below(const std::vector<int>& sorted, int value) {
  return std::ranges::lower_bound(sorted, value) - sorted.begin();
}

}  // namespace

StripPlan::StripPlan(std::vector<int> blocks) : blocks_(std::move(blocks)) {
  const int count = static_cast<int>(blocks_.size()) - 1;
  int widest = 0;
  for (int k = 0; k < count; ++k) widest = std::max(widest, blocks_[k + 1] - blocks_[k]);
  for (const int width : local_widths(widest)) {
    std::vector<int>& edges = edges_.emplace_back();
    for (int k = 0; k < count; ++k) {
      for (int face = blocks_[k]; face < blocks_[k + 1]; face += width) edges.push_back(face);
    }
  }
  first_shared_ = levels() - (count == 1 ? 1 : 0);

  int shared = 0;
  while (std::pow(most_blocks_joined, shared) < count) ++shared;
  int radix = 1;
  while (std::pow(radix, shared) < count) ++radix;
  for (int joined = 1; joined < count;) {
    joined *= radix;
    std::vector<int>& edges = edges_.emplace_back();
    for (int k = 0; k < count; k += joined) edges.push_back(blocks_[k]);
  }
  for (std::vector<int>& edges : edges_) edges.push_back(blocks_.back());
}

std::vector<Range> StripPlan::strips(int level, int block) const {
  const std::vector<int>& faces = edges(level);
  std::vector<Range> found;
  for (auto k = count_below(faces, blocks_[block] + 1) - 1; faces[k] < blocks_[block + 1]; ++k)
    found.push_back({faces[k], faces[k + 1]});
  return found;
}

int StripPlan::block_above(int face) const {
  return static_cast<int>(count_below(blocks_, face + 1)) - 1;
}

int StripPlan::slot(int face, int block) const {
  return static_cast<int>(count_below(edges(0), face) - count_below(edges(0), blocks_[block]));
}

int StripPlan::slots() const {
  int most = 0;
  for (int k = 0; k + 1 < std::ssize(blocks_); ++k)
    most = std::max(most, slot(blocks_[k + 1], k) + 1);
  return most;
}

}  // namespace slipline
