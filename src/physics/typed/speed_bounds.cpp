#include "physics/typed/speed_bounds.hpp"

#include <algorithm>
#include <bitset>

#include "physics/typed/typed_law.hpp"

namespace slipline {

FluxJacobian::FluxJacobian(Program& program, const std::vector<int>& fluxes) {
  for (std::size_t variable = 0; variable < fluxes.size(); ++variable) {
    Program own = program.part(fluxes);
    for (std::optional<int>& slope : columns_.emplace_back(differentiate(own, variable))) {
      if (slope) slope = program.include(own, {*slope}).front();
    }
  }
  find_blocks();
}

/// By Warshall's closure of which flux reads which variable.
void FluxJacobian::find_blocks() {
  const std::size_t size = columns_.size();
  std::vector<std::bitset<most_law_variables>> reaches(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) reaches[i][j] = i == j || columns_[j][i].has_value();
  }
  for (std::size_t k = 0; k < size; ++k) {
    for (auto& own : reaches) {
      if (own[k]) own |= reaches[k];
    }
  }
  for (std::size_t i = 0; i < size; ++i) {
    std::vector<int> block;
    for (std::size_t j = 0; j < size; ++j) {
      if (reaches[i][j] && reaches[j][i]) block.push_back(static_cast<int>(j));
    }
    if (block.front() == static_cast<int>(i)) blocks_.push_back(std::move(block));
  }
}

std::vector<int> FluxJacobian::entries(Program& program) const {
  std::vector<int> all;
  for (const auto& column : columns_) {
    for (const std::optional<int> entry : column)
      all.push_back(entry.value_or(program.constant(0)));
  }
  return all;
}

int FluxJacobian::largest_block() const {
  std::size_t most = 0;
  for (const std::vector<int>& block : blocks_) most = std::max(most, block.size());
  return static_cast<int>(most);
}

/// The traces of A and A^2 give the mean and the variance of a block's n eigenvalues, and none lies
/// further than sqrt(n - 1) deviations from the mean (Wolkowicz and Styan 1980). That is exact for
/// n = 1 and 2, and unlike Gershgorin's circles it does not depend on the units of the variables.
std::array<int, 2> FluxJacobian::add_bounds(Program& program) const {
  const auto add = [&](Op op, int a, int b) { return program.add(op, {a, b}); };
  const auto add_to = [&](std::optional<int>& sum, int term) {
    sum = sum ? add(Op::add, *sum, term) : term;
  };
  const int zero = program.constant(0);
  std::vector<int> bounds;
  for (const std::vector<int>& block : blocks_) {
    std::optional<int> trace;
    for (const int i : block) {
      if (const std::optional<int> entry = at(i, i)) add_to(trace, *entry);
    }
    if (block.size() == 1) {
      bounds.push_back(trace.value_or(zero));
      continue;
    }
    const auto n = static_cast<double>(block.size());
    const int mean = add(Op::multiply, program.constant(1 / n), trace.value_or(zero));
    std::optional<int> squares;
    std::optional<int> products;
    for (const int i : block) {
      const std::optional<int> diagonal = at(i, i);
      const int departure = diagonal ? add(Op::subtract, *diagonal, mean) : mean;
      add_to(squares, add(Op::multiply, departure, departure));
      for (const int j : block) {
        const std::optional<int> upper = at(i, j);
        const std::optional<int> lower = at(j, i);
        if (i < j && upper && lower) add_to(products, add(Op::multiply, *upper, *lower));
      }
    }
    if (products) add_to(squares, add(Op::add, *products, *products));
    const int spread = add(Op::multiply, program.constant((n - 1) / n), squares.value_or(zero));
    const int radius = program.add(Op::sqrt, {program.add(Op::abs, {spread})});
    bounds.insert(bounds.end(), {add(Op::subtract, mean, radius), add(Op::add, mean, radius)});
  }
  return add_extremes(program, bounds.empty() ? std::vector{zero} : bounds);
}

std::array<int, 2> add_extremes(Program& program, const std::vector<int>& values) {
  if (values.size() <= 2) return {values.front(), values.back()};
  std::array<int, 2> extremes{values.front(), values.front()};
  for (std::size_t k = 1; k < values.size(); ++k)
    extremes = {program.add(Op::minimum, {extremes[0], values[k]}),
                program.add(Op::maximum, {extremes[1], values[k]})};
  return extremes;
}

}  // namespace slipline
