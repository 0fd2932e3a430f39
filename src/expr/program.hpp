/// The expressions of a case at run time, fast enough to evaluate in every cell at every step.
///
/// `parse` turns text into a SyntaxTree, and `compile` adds a tree to a Program: a list of
/// operations, each of which knows whether it depends on x, y, t or the fields. A Program can be
/// differentiated, and a RowProgram runs one on rows of numbers in SIMD batches. A CellFormula is a
/// Program of a cell's place, the time and its fields. A CellEvaluator runs a CellFormula on a
/// rank's cells, and keeps tables of the parts that read no field.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <tuple>

#include "expr/vocabulary.hpp"

namespace slipline {

/// What a value depends on: any of the bits below, or none for a constant.
using Reads = unsigned;
inline constexpr Reads reads_x = 1;  ///< the place along a row
inline constexpr Reads reads_y = 2;
inline constexpr Reads reads_t = 4;
inline constexpr Reads reads_fields = 8;

enum class Op {
  variable,
  constant,
  // The operations below have operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  minimum,
  maximum,
  negate,
  abs,
  sqrt,
  floor,
  less,  ///< 1 or 0, as are the next five
  less_equal,
  equal,
  unequal,
  both,
  either,
  choose,  ///< a ? b : c
  call,
  slope,  ///< of a function along one of its arguments, by a central difference
};

struct Instruction {
  Op op;
  std::vector<int> operands{};  ///< earlier instructions
  double number = 0;            ///< a constant, or the index of a variable or of a slope's argument
  const Function* function = nullptr;
  Reads reads = 0;

  /// Whether the value is needed anew for each cell at each step. A frequent instruction uses the
  /// SIMD functions, whose last digits differ from the C library's.
  bool is_frequent() const {
    return (reads & reads_fields) != 0 || ((reads & reads_x) != 0 && (reads & reads_t) != 0);
  }
};

/// Operations in the order in which they run. A value is known by the index of its instruction, and
/// one that is asked for twice is worked out once.
class Program {
 public:
  /// Maps a value of another program to its replacement in this one, or to nothing for a copy.
  using StandIn = std::function<std::optional<int>(int value)>;

  int variable(std::size_t index, Reads reads);
  int constant(double number) { return add({Op::constant, {}, number}); }
  int add(Op op, std::vector<int> operands) { return add({op, std::move(operands)}); }
  /// Sets `reads` from the operands.
  int add(Instruction instruction);
  /// sum + weight * (value - base). A mean that is summed in this way keeps a constant exact.
  int add_departure(int sum, double weight, int value, int base);
  int call(std::string_view function, int argument);

  /// Copies the values `wanted` of `other`, with what they need, and returns the copies.
  std::vector<int> include(const Program& other, const std::vector<int>& wanted,
                           const StandIn& stand_in = {});

  const Instruction& operator[](int value) const { return instructions_[value]; }
  int size() const { return static_cast<int>(instructions_.size()); }
  /// What any of the results depends on.
  Reads reads() const;

  /// The first `chosen` value on each path from a result down through the operands.
  std::vector<int> outermost(const std::function<bool(int value)>& chosen) const;
  /// A program with the results `values`, and nothing that they do not need.
  Program part(const std::vector<int>& values) const;

  std::vector<int> results;

 private:
  std::vector<Instruction> instructions_;
  std::map<std::tuple<Op, std::vector<int>, std::uint64_t, const Function*>, int> known_;
};

/// Adds to `program` the derivative of each result with respect to the variable `index`. A
/// derivative that is zero everywhere is nullopt. A jump, such as that of a comparison, counts for
/// nothing.
std::vector<std::optional<int>> differentiate(Program& program, std::size_t index);

}  // namespace slipline
