#include "numerics/poisson/small_matrix.hpp"

#include <algorithm>

namespace slipline {

/// The sums of a tile stay in registers.
template <int height, int batches>
[[gnu::always_inline]] inline void SmallMatrix::multiply_tile(int first_row, const Factor& head,
                                                              const Factor& tail, Lines result,
                                                              int line, int column) const {
  std::array<std::array<Batch, batches>, height> sums;
  for (auto& row : sums) row.fill(Batch(0.0));
  const double* entries = (*this)[first_row] + column;
  const auto add = [&](const Factor& factor) {
    for (int k = 0; k < factor.count; ++k, entries += pitch_) {
#pragma GCC unroll 8
      for (int r = 0; r < height; ++r) {
        const Batch value(factor.lines[line + r][k]);
        for (int b = 0; b < batches; ++b)
          sums[r][b] = multiply_add(value, load(entries + std::ptrdiff_t{b} * lanes), sums[r][b]);
      }
    }
  };
  add(head);
  add(tail);
#pragma GCC unroll 8
  for (int r = 0; r < height; ++r) {
    for (int b = 0; b < batches; ++b) {
      const int first = column + b * lanes;
      if (first + lanes <= columns_) {
        store(result[line + r] + first, sums[r][b]);
        continue;
      }
      std::array<double, lanes> last{};
      store(last.data(), sums[r][b]);
      for (int k = 0; k < lanes - 1; ++k) {
        if (first + k < columns_) result[line + r][first + k] = last[k];
      }
    }
  }
}

[[gnu::flatten]] void SmallMatrix::multiply(int first, Factor head, Factor tail, Lines result,
                                            int count) const {
  const auto multiply_lines = [&]<int height>(int line) {
    int column = 0;
    for (; column + lanes < columns_; column += 2 * lanes)
      multiply_tile<height, 2>(first, head, tail, result, line, column);
    if (column < columns_) multiply_tile<height, 1>(first, head, tail, result, line, column);
  };
  int line = 0;
  for (; line + 6 <= count; line += 6) multiply_lines.operator()<6>(line);
  for (; line < count; ++line) multiply_lines.operator()<1>(line);
}

}  // namespace slipline
