/// A row of cells holds each variable as its own run of x. Runs are padded on both sides, so row
/// functions work in whole batches and have no remainder loop: what they compute past the last
/// cell is never used.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <functional>
#include <new>
#include <slipline/axis.hpp>
#include <slipline/state.hpp>
#include <type_traits>
#include <vector>

namespace slipline {

/// Cells that may be addressed before a run's first cell: a whole number of batches and of cache
/// lines, and more than any scheme reaches.
inline constexpr int margin = 8;
static_assert(margin % lanes == 0);

constexpr int round_up(int n, int multiple) {
  return (n + multiple - 1) / multiple * multiple;
}

/// The distance between the runs of rows of `cells` cells. An odd number of cache lines keeps the
/// runs out of each other's cache sets.
constexpr std::ptrdiff_t pitch_for(int cells) {
  return std::ptrdiff_t{(round_up(cells, margin) / margin + 3) | 1} * margin;
}

template <class Number>
struct BasicRow {
  Number* data = nullptr;  ///< cell 0 of variable 0
  std::ptrdiff_t pitch = 0;

  /// Cell 0 of a variable's run.
  Number* operator[](int variable) const { return data + variable * pitch; }
  /// The same row, with cell `cells` as its cell 0.
  BasicRow operator+(int cells) const { return {data + cells, pitch}; }
  BasicRow operator-(int cells) const { return {data - cells, pitch}; }
  /// The same row, with `variable` as its variable 0.
  BasicRow from(int variable) const { return {(*this)[variable], pitch}; }

  // NOLINTNEXTLINE(google-explicit-constructor): converts as a pointer does
  operator BasicRow<const double>() const { return {data, pitch}; }
};

using Row = BasicRow<double>;
using ConstRow = BasicRow<const double>;

/// Each cell of a row and its two neighbours along an axis.
struct Stencil {
  ConstRow before;
  ConstRow at;
  ConstRow after;

  /// The neighbours along x.
  static Stencil in_row(ConstRow row) { return {row - 1, row, row + 1}; }
};

/// The values at the lower and the upper face of each cell of a row, along one axis.
struct Faces {
  Row lower;
  Row upper;
};

/// The faces along both axes in a row of 4 * `variables` runs. In 1D the y faces are the x faces.
inline PerAxis<Faces> faces_in(Row storage, int variables, bool is_2d) {
  const Faces along_x{storage, storage.from(variables)};
  return {along_x,
          is_2d ? Faces{storage.from(2 * variables), storage.from(3 * variables)} : along_x};
}

inline Batch load(const double* cells) {
  return Batch::load_unaligned(cells);
}

inline void store(double* cells, const Batch& values) {
  values.store_unaligned(cells);
}

template <std::size_t N>
Vector<Batch, N> load(ConstRow row, int cell) {
  return Vector<Batch, N>::generate(
      [&](std::size_t v) { return load(row[static_cast<int>(v)] + cell); });
}

template <std::size_t N>
void store(Row row, int cell, const Vector<Batch, N>& values) {
  for (std::size_t v = 0; v < N; ++v) store(row[static_cast<int>(v)] + cell, values[v]);
}

/// Asks for a batch of a row in cache. On a large grid, asking for the second level only is slower.
inline void prefetch(ConstRow row, int variables, int cell) {
  for (int v = 0; v < variables; ++v) __builtin_prefetch(row[v] + cell);
}

/// Sets `result` to `operation(a, b)`, value by value. `result` may be `a` or `b`.
template <class Operation>
void transform(ConstRow a, ConstRow b, Row result, int variables, int n, Operation operation) {
  for (int v = 0; v < variables; ++v) {
    for (int i = 0; i < n; i += lanes)
      store(result[v] + i, operation(load(a[v] + i), load(b[v] + i)));
  }
}

inline void subtract(ConstRow a, ConstRow b, Row difference, int variables, int n) {
  transform(a, b, difference, variables, n, std::minus());
}

inline void copy(ConstRow from, Row to, int variables, int n) {
  transform(from, from, to, variables, n, [](const Batch& a, const Batch& /*b*/) { return a; });
}

/// A number for each cell of a row: a run of them along x, or one for all along y.
struct Coefficient {
  const double* run = nullptr;
  double constant = 0;

  Batch at(int i) const { return run != nullptr ? load(run + i) : Batch(constant); }
  double of_cell(int i) const { return run != nullptr ? run[i] : constant; }
};

/// Calls `body` with the axis as a compile-time constant, so that a kernel is written once.
template <class Body>
decltype(auto) with_axis(Axis axis, Body body) {
  if (axis == Axis::x) return body(std::integral_constant<Axis, Axis::x>{});
  return body(std::integral_constant<Axis, Axis::y>{});
}

using Mask = Batch::batch_bool_type;

/// True in the first `count` lanes.
inline Mask first_lanes(int count) {
  static constexpr std::array<double, margin> lane{0, 1, 2, 3, 4, 5, 6, 7};
  return load(lane.data()) < Batch(count);
}

/// Calls `body(cell, inside)` for each batch of `n` cells. `inside(values, outside)` replaces the
/// lanes past the last cell by `outside`, and costs nothing in a full batch.
template <class Body>
void for_each_batch(int n, Body body) {
  int i = 0;
  for (; i + lanes <= n; i += lanes) {
    body(i, [](const Batch& values, const Batch& /*outside*/) { return values; });
  }
  if (i == n) return;
  const Mask mask = first_lanes(n - i);
  body(i, [&](const Batch& values, const Batch& outside) { return select(mask, values, outside); });
}

/// Calls `finish(cell, start(cell))` for each batch of `n` > 0 cells, and starts each batch before
/// it finishes the one before. A division or a root in `start` is then done by the time it is
/// needed. Otherwise all that depends on it waits inside the processor, and keeps the next batch
/// out.
template <class Start, class Finish>
void pipeline(int n, Start start, Finish finish) {
  auto next = start(0);
  for (int i = 0; i < n; i += lanes) {
    const auto now = next;
    if (i + lanes < n) next = start(i + lanes);
    finish(i, now);
  }
}

/// Aligns to cache lines; and a large array to huge pages, which spare a sweep its TLB misses.
template <class T>
struct RowAllocator {
  using value_type = T;

  RowAllocator() = default;
  template <class U>
  explicit RowAllocator(const RowAllocator<U>& /*other*/) {}
  bool operator==(const RowAllocator&) const = default;

  T* allocate(std::size_t count) {
    void* memory = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
    if (is_large(count)) madvise(memory, count * sizeof(T), MADV_HUGEPAGE);  // only a hint
#endif
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, std::size_t count) {
    ::operator delete(memory, alignment(count));
  }

 private:
  static constexpr std::size_t huge_page = std::size_t{2} << 20U;
  static bool is_large(std::size_t count) {
    return count * sizeof(T) >= huge_page;
  }
  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{is_large(count) ? huge_page : margin * sizeof(double)};
  }
};

/// Zero-filled storage for some rows.
class RowBuffer {
 public:
  RowBuffer() = default;
  RowBuffer(int variables, int cells, int rows = 1)
      : pitch_(pitch_for(cells)),
        stride_(pitch_ * variables),
        values_(static_cast<std::size_t>(stride_ * rows + read_ahead)) {}

  Row operator[](int row) { return {values_.data() + row * stride_ + margin, pitch_}; }
  ConstRow operator[](int row) const { return {values_.data() + row * stride_ + margin, pitch_}; }

  double* data() { return values_.data(); }

 private:
  /// A loop that works some batches ahead reads past the padding, into the next run or this tail.
  static constexpr int read_ahead = 3 * margin;

  std::ptrdiff_t pitch_ = 0;
  std::ptrdiff_t stride_ = 0;
  std::vector<double, RowAllocator<double>> values_;
};

}  // namespace slipline
