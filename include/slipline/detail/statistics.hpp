#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include <slipline/detail/row.hpp>

namespace slipline {

/// The most variables that a system may have.
inline constexpr std::size_t max_variables = 8;

/// The sizes of the cells of one row.
struct RowGeometry {
  const double* dx;
  const double* per_dx;
  double dy;
  double per_dy;  ///< zero in 1D
};

/// A sum whose rounding error does not grow with the number of terms (Knuth's two-sum).
template <class Real>
struct CompensatedSum {
  Real sum = Real(0.0);
  Real error = Real(0.0);

  void add(const Real& term) {
    const Real next = sum + term;
    const Real taken = next - sum;
    error += (sum - (next - taken)) + (term - taken);
    sum = next;
  }
  Real value() const { return sum + error; }
};

inline std::array<double, Batch::size> lanes_of(const Batch& batch) {
  std::array<double, Batch::size> values{};
  store(values.data(), batch);
  return values;
}

inline double sum_of_lanes(const Batch& batch) {
  const auto values = lanes_of(batch);
  return std::accumulate(values.begin(), values.end(), 0.0);
}

inline double max_of_lanes(const Batch& batch) {
  return std::ranges::max(lanes_of(batch));
}

/// What a sweep has seen of the cells so far, lane by lane.
struct CellStatistics {
  CellStatistics() {
    lowest.fill(Batch(infinity));
    highest.fill(Batch(-infinity));
  }

  Batch summed_rate = Batch(0.0);                           ///< max of s_x/dx + s_y/dy
  Batch single_rate = Batch(0.0);                           ///< max of s_x/dx and s_y/dy
  std::array<CompensatedSum<Batch>, max_variables> totals;  ///< of the conserved variables
  std::array<Batch, max_variables> lowest;                  ///< of the primitive variables
  std::array<Batch, max_variables> highest;
};

}  // namespace slipline
