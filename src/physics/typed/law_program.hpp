#pragma once

#include "expr/row_program.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {

/// Runs one Program of a TypedLaw on rows of states, a chunk at a time.
class LawProgram {
 public:
  /// So many states are worked on at once. The registers of two programs then stay in cache.
  static constexpr int chunk = 64;

  /// A state has `variables` variables. `time` must outlive this.
  LawProgram(const Program& program, int variables, const double& time)
      : rows_(program, chunk), variables_(static_cast<std::size_t>(variables) + 1), time_(&time) {}

  int results() const { return static_cast<int>(rows_.program().results.size()); }

  /// For up to `chunk` states, whose runs are padded.
  void run(ConstRow states, int n) {
    for (std::size_t v = 0; v + 1 < variables_.size(); ++v)
      variables_[v].run = states[static_cast<int>(v)];
    variables_.back().constant = *time_;
    rows_.run_chunk(variables_, 0, n);
  }
  /// For one state.
  std::vector<double> at(const double* state) {
    for (std::size_t v = 0; v + 1 < variables_.size(); ++v) variables_[v] = {nullptr, state[v]};
    variables_.back().constant = *time_;
    std::vector<double> values(rows_.program().results.size());
    rows_.run(variables_, 1, {values.data(), 1});
    return values;
  }

  /// Result k of the latest run. It may point into the states.
  RowProgram::Register operator[](int k) const { return rows_.result(k); }
  /// Copies the first `count` results of the latest run, in whole batches.
  void copy_to(Row values, int count, int n) const {
    for (int k = 0; k < count; ++k) {
      const RowProgram::Register result = rows_.result(k);
      for (int i = 0; i < n; i += lanes) store(values[k] + i, result.at(i));
    }
  }

 private:
  RowProgram rows_;
  std::vector<Coefficient> variables_;
  const double* time_;
};

/// Calls `visit(first, count)` for the chunks of `n` states.
template <class Visit>
void for_each_chunk(int n, Visit visit) {
  for (int first = 0; first < n; first += LawProgram::chunk)
    visit(first, std::min(LawProgram::chunk, n - first));
}

}  // namespace slipline
