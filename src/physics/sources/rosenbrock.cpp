#include "physics/sources/rosenbrock.hpp"

namespace slipline {

Rosenbrock::Rosenbrock(const System& system, PackedSource& source, std::vector<int> variables,
                       int width)
    : system_(system),
      source_(source),
      variables_(std::move(variables)),
      count_(static_cast<int>(variables_.size())),
      jacobian_(system, source.slopes(), width),
      states_(system.size(), width, 3),
      values_(source.results(), width, 3),
      matrix_(count_, width, count_),
      stages_(count_, width, 4),
      time_(1, width) {}

/// There is no pivoting: a pivot is small only if something grows by a factor of e in the step.
[[gnu::flatten]] void Rosenbrock::factorize(const Start& start) {
  for (int column = 0; column < count_; ++column) {
    jacobian_.choose_column(variables_[column], fields(), start.n);
    for (int row = 0; row < count_; ++row) {
      if (!jacobian_.find_entries(row, at_start().from(source_.first_slope()), entry(row, column)))
        std::fill_n(entry(row, column), round_up(start.n, lanes), 0.0);
    }
  }
  const Batch no_number(std::numeric_limits<double>::quiet_NaN());
  for (int i = 0; i < start.n; i += lanes) {
    const auto at = [&](int row, int column) { return load(entry(row, column) + i); };
    const Batch shift = 2.0 / load(start.length + i);
    for (int row = 0; row < count_; ++row) {
      for (int column = 0; column < count_; ++column) {
        // A root has an infinite slope at zero.
        const Batch slope =
            select(abs(at(row, column)) < Batch(infinity), at(row, column), Batch(0.0));
        store(entry(row, column) + i, row == column ? shift - slope : -slope);
      }
    }
    for (int k = 0; k < count_; ++k) {
      const Batch inverse = select(at(k, k) > 0.5 * shift, 1.0 / at(k, k), no_number);
      store(entry(k, k) + i, inverse);
      for (int row = k + 1; row < count_; ++row) {
        const Batch factor = at(row, k) * inverse;
        store(entry(row, k) + i, factor);
        for (int column = k + 1; column < count_; ++column)
          store(entry(row, column) + i, at(row, column) - factor * at(k, column));
      }
    }
  }
}

inline void Rosenbrock::solve(Row run, int i) {
  const auto reduced = [&](int row, Range columns) {
    Batch value = load(run[row] + i);
    for (int k = columns.begin; k < columns.end; ++k)
      value -= load(entry(row, k) + i) * load(run[k] + i);
    return value;
  };
  for (int row = 1; row < count_; ++row) store(run[row] + i, reduced(row, {0, row}));
  for (int row = count_ - 1; row >= 0; --row)
    store(run[row] + i, reduced(row, {row + 1, count_}) * load(entry(row, row) + i));
}

void Rosenbrock::evaluate(const Start& start, double share, Row results) {
  const auto partly = [share](const Batch& from, const Batch& by) { return from + share * by; };
  const Row moved = states_[1];
  for (int k = 0; k < count_; ++k) {
    transform(start.state.from(variables_[k]), second_order_change().from(k),
              moved.from(variables_[k]), 1, start.n, partly);
  }
  transform({start.time}, {start.length}, time_[0], 1, start.n, partly);
  system_.to_primitive(moved, states_[2], start.n);
  source_.evaluate({states_[2], time_[0][0], start.places, start.sides, start.n}, results);
}

/// Each stage solves (2 / h - J) K = f + (a sum of the earlier K) / h + (a share of) h df/dt. The
/// third and the fourth take f at the end, at y + 2 K1 and at y + 2 K1 + K3.
[[gnu::flatten]] void Rosenbrock::step(const Start& start) {
  const int n = start.n;
  system_.to_primitive(start.state, states_[0], n);
  source_.evaluate_with_slopes({fields(), start.time, start.places, start.sides, n}, values_[0]);
  factorize(start);
  copy(start.state, states_[1], system_.size(), n);

  const ConstRow rate = at_start();
  const ConstRow trend = at_start().from(source_.first_trend());
  const Row change = stages_[0];
  const Row earlier = stages_[1];  // K2, and then (K1 - K2) / h
  const Row third = stages_[2];
  const Row fourth = stages_[3];
  const auto solve_for = [&](Row stage, int i, auto right_side) {
    for (int k = 0; k < count_; ++k) store(stage[k] + i, right_side(k));
    solve(stage, i);
  };
  for (int i = 0; i < n; i += lanes) {
    const auto at = [i](ConstRow row, int k) { return load(row[k] + i); };
    const Batch h = load(start.length + i);
    const Batch per_h = 1.0 / h;
    solve_for(change, i, [&](int k) { return at(rate, k) + 0.5 * h * at(trend, k); });
    solve_for(earlier, i, [&](int k) {
      return at(rate, k) + 4.0 * per_h * at(change, k) + 1.5 * h * at(trend, k);
    });
    for (int k = 0; k < count_; ++k) {
      store(earlier[k] + i, (at(change, k) - at(earlier, k)) * per_h);
      store(change[k] + i, 2.0 * at(change, k));
    }
  }
  evaluate(start, 1, values_[1]);
  for (int i = 0; i < n; i += lanes) {
    solve_for(third, i, [&](int k) { return load(at_end()[k] + i) + load(earlier[k] + i); });
    for (int k = 0; k < count_; ++k) store(change[k] + i, load(change[k] + i) + load(third[k] + i));
  }
  evaluate(start, 1, values_[1]);
  for (int i = 0; i < n; i += lanes) {
    const Batch weight = (8.0 / 3) / load(start.length + i);
    solve_for(fourth, i, [&](int k) {
      return load(at_end()[k] + i) + load(earlier[k] + i) - weight * load(third[k] + i);
    });
  }
}

ConstRow Rosenbrock::at_middle(const Start& start) {
  evaluate(start, 0.5, values_[2]);
  return values_[2];
}

}  // namespace slipline
