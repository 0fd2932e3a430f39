#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include <slipline/detail/row.hpp>

namespace slipline {

/// The most scalars that a flow may carry.
inline constexpr std::size_t max_scalars = 32;
/// The most variables that a system may have, its scalars included.
inline constexpr std::size_t max_variables = 8 + max_scalars;

/// The sizes of the cells of one row.
struct RowGeometry {
  const double* dx;
  const double* per_dx;
  double dy;
  double per_dy;  ///< zero in 1D

  // Only where one of the axes is a radius.
  Axis radial = Axis::y;
  /// The rate at which a cell's section grows along the radius: 1 / r, or 2 / r in a sphere.
  Coefficient spread{};
  Coefficient arm{};  ///< the distance of a cell's value from the axis

  Coefficient per_width(Axis axis) const {
    return axis == Axis::x ? Coefficient{per_dx} : Coefficient{nullptr, per_dy};
  }
  bool is_curved() const { return spread.run != nullptr || spread.constant != 0; }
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

/// A sum that does not depend on the order of its terms, and so not on the ranks or on which cells
/// are swept.
template <class Real>
struct Total {
  CompensatedSum<Real> parts;
  Real largest = Real(0.0);  ///< of the terms, in magnitude

  void add(const Real& term) {
    parts.add(term);
    largest = max(largest, abs(term));
  }
  void add(const Total& other) {
    parts.add(other.parts.sum);
    parts.error += other.parts.error;
    largest = max(largest, other.largest);
  }
};

/// The order changes a compensated sum only far below the last digit of its largest term, and
/// rounding to about that digit hides it. It can still show, rarely, where many millions of terms
/// all but cancel.
inline double rounded(const Total<double>& total) {
  if (!(total.largest > 0x1p-900 && total.largest < infinity)) return total.parts.value();
  const double unit = std::ldexp(1.0, std::ilogb(total.largest) - 56);
  const double whole = floor(total.parts.sum / unit);
  const double rest = (total.parts.sum / unit - whole) + total.parts.error / unit;
  return (whole + floor(rest + 0.49)) * unit;  // an exact sum may well end in 0.5
}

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

inline Total<double> total_of_lanes(const Total<Batch>& total) {
  const auto sums = lanes_of(total.parts.sum);
  Total<double> result{{0, sum_of_lanes(total.parts.error)}, max_of_lanes(total.largest)};
  for (const double sum : sums) result.parts.add(sum);
  return result;
}

/// What a sweep has seen of the cells so far, lane by lane.
struct CellStatistics {
  struct OfVariable {
    Total<Batch> total;              ///< of the conserved variable
    Batch lowest = Batch(infinity);  ///< of the primitive one
    Batch highest = Batch(-infinity);
  };

  explicit CellStatistics(int count) : variables(static_cast<std::size_t>(count)) {}

  /// Adds `n` values of variable v, in its two forms. Returns whether they are finite.
  [[gnu::flatten]] bool add_run(int v, const double* conserved, const double* primitive,
                                const RowGeometry& cells, int n) {
    OfVariable seen = variables[static_cast<std::size_t>(v)];
    Mask finite(true);
    for_each_batch(n, [&, dx = cells.dx, dy = cells.dy](int i, auto inside) {
      const Batch amount = inside(load(conserved + i) * (load(dx + i) * dy), Batch(0.0));
      finite = finite && abs(amount) < Batch(infinity);
      seen.total.add(amount);
      seen.lowest = min(seen.lowest, inside(load(primitive + i), seen.lowest));
      seen.highest = max(seen.highest, inside(load(primitive + i), seen.highest));
    });
    variables[static_cast<std::size_t>(v)] = seen;
    return all(finite);
  }

  void add(const CellStatistics& other) {
    summed_rate = max(summed_rate, other.summed_rate);
    single_rate = max(single_rate, other.single_rate);
    diffusive_rate = max(diffusive_rate, other.diffusive_rate);
    auto theirs = other.variables.begin();
    for (OfVariable& ours : variables) {
      ours.total.add(theirs->total);
      ours.lowest = min(ours.lowest, theirs->lowest);
      ours.highest = max(ours.highest, theirs++->highest);
    }
  }

  Batch summed_rate = Batch(0.0);     ///< max of s_x/dx + s_y/dy
  Batch single_rate = Batch(0.0);     ///< max of s_x/dx and s_y/dy
  Batch diffusive_rate = Batch(0.0);  ///< max of what diffusion adds to either
  std::vector<OfVariable> variables;
};

}  // namespace slipline
