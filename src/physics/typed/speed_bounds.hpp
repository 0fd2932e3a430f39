#pragma once

#include <array>

#include "expr/program.hpp"

namespace slipline {

/// The Jacobian of some fluxes, as values of a Program whose first variables are the state.
class FluxJacobian {
 public:
  /// Adds the derivatives to `program`.
  FluxJacobian(Program& program, const std::vector<int>& fluxes);

  /// Column by column, with the zeros.
  std::vector<int> entries(Program& program) const;
  /// The most variables that all depend on each other.
  int largest_block() const;
  /// Adds a lower and an upper bound of the eigenvalues, which hold if those are real.
  std::array<int, 2> add_bounds(Program& program) const;

 private:
  std::optional<int> at(int row, int column) const { return columns_[column][row]; }
  void find_blocks();

  std::vector<std::vector<std::optional<int>>> columns_;
  /// In a suitable order of the variables, the matrix is triangular but for these diagonal blocks.
  std::vector<std::vector<int>> blocks_;
};

/// Two values between which all of `values` lie, in either order.
std::array<int, 2> add_extremes(Program& program, const std::vector<int>& values);

}  // namespace slipline
