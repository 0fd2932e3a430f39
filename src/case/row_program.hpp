#pragma once

#include <muParser.h>

#include <map>
#include <slipline/detail/row.hpp>
#include <span>
#include <vector>

namespace slipline {

/// muParser's byte code, run on rows of points in SIMD batches. It does what muParser does at each
/// point, operation for operation, except that it works out both branches of a choice. What is the
/// same along a row is worked out once.
class RowProgram {
 public:
  /// `variables` are the addresses at which the parsers read them.
  explicit RowProgram(std::span<const double* const> variables);

  /// Appends the code of a parser that has been evaluated. Later ones read its value at `result`.
  void append(const mu::Parser& parser, const double* result);
  /// Makes the value at `address` the next of the results.
  void add_result(const double* address) { results_.push_back(named_.at(address)); }

  /// Writes `n` values of each result, and no more. The runs of `variables` must be padded.
  void run(std::span<const Coefficient> variables, int n, Row results);

 private:
  /// It writes the register of its own number. cmVAR is a variable and cmIF a choice.
  struct Instruction {
    mu::ECmdCode code;
    std::vector<int> operands{};
    double constant = 0;
    mu::generic_callable_type function{};
    bool takes_any_number = false;
  };

  /// Its values at some points.
  struct Register {
    const double* values = nullptr;
    int step = 0;  ///< 0 if one batch serves all points

    Batch at(int i) const { return load(values + std::ptrdiff_t{i} * step); }
  };

  int add(Instruction instruction);
  /// The instructions of a token that reads a variable.
  int add_variable(const mu::SToken& token);
  void execute(const Instruction& instruction, int n, double* out) const;
  void call(const Instruction& instruction, int n, double* out) const;
  const Register& operand(const Instruction& instruction, std::size_t k) const {
    return *(registers_.begin() + instruction.operands[k]);
  }

  std::vector<Instruction> instructions_;
  std::map<const double*, int> named_;
  std::vector<int> results_;
  std::vector<Register> registers_;
  std::vector<double, RowAllocator<double>> storage_;
};

}  // namespace slipline
