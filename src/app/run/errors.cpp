#include "app/run/errors.hpp"

#include "app/run/initial_data.hpp"
#include "base/error.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

std::vector<FieldError> measure_errors(const TimeLoop& loop, const Names& names,
                                       const CellFunction& reference) {
  const Grid& grid = loop.grid();
  const Box& block = grid.block();
  std::vector<FieldError> errors;
  // Field by field: evaluating the reference again is cheaper than a copy of the whole state.
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::vector<double> computed = loop.field(names[k]);
    std::array<double, 2> sums{};
    double largest = 0;
    grid.comm().agree([&] {
      auto value = computed.begin();
      std::array<double, max_variables> expected{};
      for (int j = block.y.begin; j < block.y.end; ++j) {
        for (int i = block.x.begin; i < block.x.end; ++i) {
          const double own = *value++;
          const double share = grid.mesh().cuts ? grid.mesh().cuts->fluid({i, j}) : 1;
          if (share == 0) continue;
          reference(i, j, expected.data());
          if (std::isnan(expected.at(k))) continue;  // the reference has no value here
          const double error = abs(own - expected.at(k));
          const double area = share * grid.mesh().x.width(i) * grid.mesh().y.width(j);
          sums[0] += area * error;
          sums[1] += area * error * error;
          largest = max(largest, error);
        }
      }
    });
    grid.comm().reduce(sums, MPI_SUM);
    errors.push_back({names[k], sums[0], sqrt(sums[1]), grid.comm().reduce(largest, MPI_MAX)});
    if (!std::isfinite(errors.back().l1 + errors.back().l2)) {
      throw numerical_failure("the error in {} is too large to measure: it reaches {:.3g}",
                              names[k], errors.back().max);
    }
  }
  return errors;
}

std::vector<FieldError> measure_errors(const TimeLoop& loop) {
  const Problem& problem = loop.problem();
  return measure_errors(loop, problem.exact.names,
                        sample_fields(problem, problem.exact, loop.frame().time));
}

}  // namespace slipline
