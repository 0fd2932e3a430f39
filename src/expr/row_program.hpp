#pragma once

#include <slipline/detail/row.hpp>
#include <span>

#include "expr/program.hpp"

namespace slipline {

/// The evaluator: runs a Program on rows of points, in SIMD batches. Both branches of a choice are
/// worked out. A value that is the same along a row is worked out once, and kept until its
/// variables change.
class RowProgram {
 public:
  explicit RowProgram(Program program);
  // Its registers point into its own storage, so a copy must make them anew.
  RowProgram(const RowProgram& other) : RowProgram(other.program_) {}
  RowProgram& operator=(const RowProgram& other) { return *this = RowProgram(other); }
  RowProgram(RowProgram&&) = default;
  RowProgram& operator=(RowProgram&&) = default;
  ~RowProgram() = default;

  const Program& program() const { return program_; }

  /// Writes `n` values of each result, and no more. Returns whether all are finite. The runs of
  /// `variables` must be padded.
  bool run(std::span<const Coefficient> variables, int n, Row results);

 private:
  /// The values of an instruction at some points.
  struct Register {
    const double* values = nullptr;
    int step = 0;  ///< 0 if one batch serves all points

    Batch at(int i) const { return load(values + std::ptrdiff_t{i} * step); }
    double of_point(int i) const { return values[std::ptrdiff_t{i} * step]; }
  };

  double* storage(int value) { return storage_.data() + std::ptrdiff_t{value} * chunk_; }
  const Register& operand(const Instruction& instruction, std::size_t k) const {
    return registers_[instruction.operands[k]];
  }
  /// Points the variables' registers at the points from `first` on. Returns what has changed.
  Reads take(std::span<const Coefficient> variables, int first);
  void execute(const Instruction& instruction, int n, double* out) const;
  void raise(const Instruction& instruction, int n, double* out) const;
  void call(const Instruction& instruction, int n, double* out) const;

  Program program_;
  int chunk_;  ///< the points that are worked on at once, so that the registers stay in cache
  std::vector<int> variables_;
  std::vector<int> operations_;  ///< the instructions that depend on a variable
  std::vector<Register> registers_;
  std::vector<double, RowAllocator<double>> storage_;
};

}  // namespace slipline
