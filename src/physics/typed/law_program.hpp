#pragma once

#include "expr/row_program.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {

/// Runs one Program of a TypedLaw on rows of states, a chunk at a time.
///
/// Every state is new at every call, so all can be planned beforehand: the arithmetic is a list of
/// loops that do up to three operations each, and a run is used again once its value is dead. A
/// RowProgram does the functions, and whatever reads no state. The bits are those of a RowProgram.
class LawProgram {
 public:
  /// So many states are worked on at once. The runs of two programs then stay in cache.
  static constexpr int chunk = 128;

  /// The values of one result.
  struct Result {
    const double* values;

    Batch at(int i) const { return load(values + i); }
  };

  /// A state has `variables` variables. `time` must outlive this.
  LawProgram(const Program& program, int variables, const double& time);

  int results() const { return static_cast<int>(results_.size()); }
  /// For up to `chunk` states, whose runs are padded.
  void run(ConstRow states, int n);
  /// Result k of the latest run. It may point into the states.
  Result operator[](int k) const { return {runs_[results_[k]]}; }
  /// For one state.
  std::vector<double> at(const double* state);

  using Loop = void (*)(const double*, const double*, const double*, const double*, double* out,
                        int n);

 private:
  struct Step {
    Loop loop = nullptr;
    std::vector<int> operands{};
    std::array<int, 4> first_operands{};  ///< the same, where they are quick to reach
    double* out = nullptr;
    std::shared_ptr<RowProgram> other{};  ///< in place of a loop
  };

  /// `is_inner` marks the values that become parts of the loop of their only reader.
  static Step plan(const Program& program, int value, const std::vector<int>& readers,
                   std::vector<bool>& is_inner);
  /// Gives each step a run to write. `values` are those of the steps.
  void place(const std::vector<int>& values);
  void renew_uniform();

  RowProgram point_;
  std::vector<Coefficient> variables_;
  const double* time_;
  std::vector<int> results_;
  std::vector<Step> steps_;
  std::vector<std::pair<int, int>> inputs_;  ///< each value that is a variable, and its number
  std::vector<const double*> runs_;          ///< of each value
  RowProgram uniform_{{}};                   ///< the values that read no state
  double uniform_time_ = std::numeric_limits<double>::quiet_NaN();
  RowBuffer uniform_runs_;
  RowBuffer storage_;
};

/// Calls `visit(first, count)` for the chunks of `n` states.
template <class Visit>
void for_each_chunk(int n, Visit visit) {
  for (int first = 0; first < n; first += LawProgram::chunk)
    visit(first, std::min(LawProgram::chunk, n - first));
}

}  // namespace slipline
