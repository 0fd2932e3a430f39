#pragma once

#include <slipline/detail/row.hpp>

namespace slipline {

/// Lines of numbers, each contiguous, `pitch` apart.
template <class Number>
struct BasicLines {
  Number* data = nullptr;
  std::ptrdiff_t pitch = 0;

  Number* operator[](int line) const { return data + line * pitch; }
  BasicLines from(int line, int place = 0) const { return {data + line * pitch + place, pitch}; }
  // NOLINTNEXTLINE(google-explicit-constructor): converts as a pointer does
  operator BasicLines<const double>() const { return {data, pitch}; }
};

using Lines = BasicLines<double>;
using ConstLines = BasicLines<const double>;

/// The rows of a buffer of one variable.
inline Lines lines_of(RowBuffer& buffer) {
  return {buffer[0].data, buffer[0].pitch};
}

/// A matrix of some tens of rows and columns, which multiplies many lines from the right. A BLAS
/// would spend as long on packing such factors as on their product.
class SmallMatrix {
 public:
  SmallMatrix() = default;
  SmallMatrix(int rows, int columns)
      : rows_(rows),
        columns_(columns),
        pitch_(round_up(columns, lanes)),
        values_(static_cast<std::size_t>(rows * pitch_)) {}

  double* operator[](int row) { return values_.data() + row * pitch_; }
  const double* operator[](int row) const { return values_.data() + row * pitch_; }

  /// Sets `count` lines of the result.
  void multiply(ConstLines lines, Lines result, int count) const;

 private:
  template <int height, int batches>
  void multiply_tile(ConstLines lines, Lines result, int column) const;

  int rows_ = 0;
  int columns_ = 0;
  std::ptrdiff_t pitch_ = 0;
  std::vector<double, RowAllocator<double>> values_;
};

}  // namespace slipline
