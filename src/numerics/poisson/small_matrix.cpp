#include "numerics/poisson/small_matrix.hpp"

#include <algorithm>

namespace slipline {

/// The sums of a tile stay in registers.
template <int height, int batches>
void SmallMatrix::multiply_tile(ConstLines lines, Lines result, int column) const {
  std::array<std::array<Batch, batches>, height> sums;
  for (auto& row : sums) row.fill(Batch(0.0));
  const double* entries = values_.data() + column;
  for (int k = 0; k < rows_; ++k, entries += pitch_) {
#pragma GCC unroll 8
    for (int r = 0; r < height; ++r) {
      const Batch value(lines[r][k]);
      for (int b = 0; b < batches; ++b)
        sums[r][b] = multiply_add(value, load(entries + std::ptrdiff_t{b} * lanes), sums[r][b]);
    }
  }
  constexpr int width = batches * lanes;
  const int wanted = columns_ - column;
  std::array<double, std::size_t{height} * width> spare;
  const Lines whole = wanted < width ? Lines{spare.data(), width} : result.from(0, column);
#pragma GCC unroll 8
  for (int r = 0; r < height; ++r) {
    for (int b = 0; b < batches; ++b) store(whole[r] + std::ptrdiff_t{b} * lanes, sums[r][b]);
  }
  for (int r = 0; wanted < width && r < height; ++r)
    std::copy_n(whole[r], wanted, result[r] + column);
}

[[gnu::flatten]] void SmallMatrix::multiply(ConstLines lines, Lines result, int count) const {
  const auto multiply_lines = [&]<int height>(int line) {
    int column = 0;
    for (; column + lanes < columns_; column += 2 * lanes)
      multiply_tile<height, 2>(lines.from(line), result.from(line), column);
    if (column < columns_) multiply_tile<height, 1>(lines.from(line), result.from(line), column);
  };
  int line = 0;
  for (; line + 6 <= count; line += 6) multiply_lines.operator()<6>(line);
  for (; line < count; ++line) multiply_lines.operator()<1>(line);
}

}  // namespace slipline
